"""Methods that are not the paper's. Each is a rule of decision for the one grower."""
