"""Entries, their statistics, and the page. Reads data and runs no method."""
