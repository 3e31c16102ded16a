"""Plans a run, executes each method in a process of its own, and caches by content."""
