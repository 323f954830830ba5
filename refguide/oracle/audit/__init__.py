"""Check a tree that was grown elsewhere against the algorithm, node by node."""
