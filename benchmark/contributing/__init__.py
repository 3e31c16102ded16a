"""Starting and checking a new method."""
