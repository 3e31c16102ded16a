"""One file or package a method. The harness finds them; nothing registers them."""
