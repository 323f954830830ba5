"""A fitted tree as text, explanations, pictures and a report."""
