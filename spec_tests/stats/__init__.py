"""The statistics, against R, SciPy, mpmath, NumPy and enumeration."""
