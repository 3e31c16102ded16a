"""Precordia from a script or a notebook."""
