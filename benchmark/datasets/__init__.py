"""Simulated, replayed, public and users' own recordings."""
