"""The statistics that the trees rest on, literally. Nothing here knows of trees."""

from refguide.stats import chi_squared, contingency, kernel, lowess

__all__ = ["chi_squared", "contingency", "kernel", "lowess"]
