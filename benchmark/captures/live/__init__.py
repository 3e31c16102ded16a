"""`predict --live`: from the bytes of a growing file or a pipe to beats."""
