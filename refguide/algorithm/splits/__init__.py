"""Find the split on the selected variable (sections 3 and 5) or pair (Loh 2009, appendix)."""
