"""precordia-net on a radar that is still recording."""
