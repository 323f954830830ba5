"""The baseline, the statistical claims of the paper, and the running of studies."""
