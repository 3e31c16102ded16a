"""Radar files, by vendor."""
