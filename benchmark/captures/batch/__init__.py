"""`predict` for many captures at once."""
