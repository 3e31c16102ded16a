"""Starting, supervising and talking to the process that a method runs in."""
