"""Commands for a lab's own radar captures."""
