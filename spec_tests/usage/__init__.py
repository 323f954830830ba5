"""The package as people use it: options, samples, the model, its file, the command line."""
