"""Regression trees for multiresponse and longitudinal data (Loh and Zheng, 2013)."""

import importlib
from types import ModuleType

from refguide import stats
from refguide.data.reading import read_table
from refguide.errors import RefguideError
from refguide.fitting import fit, fit_longitudinal
from refguide.model import Model, load
from refguide.options import Options
from refguide.version import __version__

__all__ = [
    "Model",
    "Options",
    "RefguideError",
    "__version__",
    "fit",
    "fit_longitudinal",
    "load",
    "read_table",
    "stats",
]


def __getattr__(name: str) -> ModuleType:
    """`refguide.sklearn` needs an extra, so it is imported on first use."""
    if name == "sklearn":
        return importlib.import_module("refguide.sklearn")
    raise AttributeError(f"module 'refguide' has no attribute {name!r}")
