"""The stored results: their formats and their files."""
