"""The paper's experiments, and the CART baseline that it compares with."""

from refguide.studies.baseline import fit_baseline
from refguide.studies.catalogue import reproduce
from refguide.studies.report import Report

__all__ = ["Report", "fit_baseline", "reproduce"]
