"""The methods that are not the paper's."""
