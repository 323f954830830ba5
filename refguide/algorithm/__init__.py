"""The paper, literally: signs, grouping, selection, splits, growing, pruning.

Start at `training.train`. Nothing here is written for speed; `refguide.shortcuts` is.
"""
