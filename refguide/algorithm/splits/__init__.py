"""Find the split on the selected variable (sections 3 and 5) or pair (Loh 2009, appendix).

Every search lists its candidates, makes the two children of each, and measures them.
"""
