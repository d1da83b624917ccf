"""What a problem in space does differently: painting, probes, refinement and preconditioning."""
