"""Commands for programs in other languages."""
