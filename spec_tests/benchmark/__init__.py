"""The benchmark. It runs only on request: python -m spec_tests.benchmark"""
