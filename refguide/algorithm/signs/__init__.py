"""Steps 1 and 2: fit a node, and reduce each case to the signs of its residuals."""
