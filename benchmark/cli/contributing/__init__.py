"""Commands that take a new method from its first file to a verified entry."""
