"""The paper, in the paper's order: signs, grouping, selection, splits, growing, pruning."""
