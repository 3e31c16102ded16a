"""One capture at a time: what it holds, what a method makes of it, and a sample to try."""
