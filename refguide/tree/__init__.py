"""What a fit produces: splits, nodes, the evidence at each node and the pruning sequence."""
