"""Reproduces each paper's claims under its own protocol, and then moves step by step to ours.

That sequence of steps is the paper's ladder. It shows which change causes the gap to the claim.
"""
