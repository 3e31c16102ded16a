"""Beats from a radar that arrives chunk by chunk."""
