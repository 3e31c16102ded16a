"""Keeps every released name working after a move or a renaming, in all four packages.

It lies here because this is the one package that all the others may import.
"""
