"""Each shortcut against the literal step that it replaces."""
