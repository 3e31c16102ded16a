"""Apart from the entry schema, so that the command line can catch it without loading pydantic."""


class BadEntry(ValueError):
    """A file that is not a valid entry. The message names it and says why."""
