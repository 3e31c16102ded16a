"""Finds tasks, datasets and methods, and describes them without running them."""
