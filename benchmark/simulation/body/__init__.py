"""The simulated person: heart, breathing and chest."""
