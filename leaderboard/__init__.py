"""Entries, their statistics, and the page. Reads data and runs no method."""

from leaderboard.compat import importer as _importer

_importer.install()
