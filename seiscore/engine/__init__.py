"""What all models share: compiled kernels, fits, the sampler and the simulator."""
