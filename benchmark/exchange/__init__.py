"""Exports datasets for programs in other languages, and scores the predictions that they write."""
