"""Users' files: drawings, problems, kernels and results."""
