"""Where everything in a picture goes. `plots/` hands that to matplotlib, and `html/` to SVG."""
