"""Pictures of a fitted tree. Each function needs the plot extra, and returns a figure."""

from refguide.present.plots.pruning import plot_pruning
from refguide.present.plots.trajectories import plot_trajectories
from refguide.present.plots.tree import plot_curves, plot_importance, plot_tree

__all__ = ["plot_curves", "plot_importance", "plot_pruning", "plot_trajectories", "plot_tree"]
