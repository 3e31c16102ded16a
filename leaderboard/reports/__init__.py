"""Boards as text: for the terminal, the docs and other programs."""
