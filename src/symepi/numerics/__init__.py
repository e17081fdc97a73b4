"""Build, cache and run kernels."""
