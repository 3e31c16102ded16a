"""Finding tasks, datasets and methods, and what can be told of one without running it."""
