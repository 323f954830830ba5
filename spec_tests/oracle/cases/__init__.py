"""The source of fixtures/vectors/. After a change, run `python -m spec_tests.oracle.regenerate`."""
