"""The answers of `stats` and `algorithm`, sooner. `refguide.methods` wires them in.

Each module is named for the one that it stands in for, and keeps its signatures and results.
Property tests hold the two equal, up to rounding.
"""
