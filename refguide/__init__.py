"""Regression trees for multiresponse and longitudinal data (Loh and Zheng, 2013)."""
