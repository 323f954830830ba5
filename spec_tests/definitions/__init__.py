"""Each step written out plainly and slowly. Nothing here imports refguide."""
