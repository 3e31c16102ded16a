"""The simulator: heart, then chest, then radar."""
