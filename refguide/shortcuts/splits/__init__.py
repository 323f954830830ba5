"""`algorithm.splits`, where a candidate is scored from sums over bins of cases."""
