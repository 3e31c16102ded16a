"""From predictions to entries."""
