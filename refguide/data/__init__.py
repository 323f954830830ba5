"""From files and frames to typed columns, cases and subjects. Knows nothing of trees."""
