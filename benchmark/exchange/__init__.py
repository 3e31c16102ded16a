"""Datasets for programs in other languages, and the predictions that these write."""
