"""One file a task. The harness finds them; nothing registers them."""
