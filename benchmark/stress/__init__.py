"""Robustness curves. Each method is trained once at rest, and tested as one condition worsens."""
