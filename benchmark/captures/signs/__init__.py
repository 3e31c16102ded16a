"""The vital signs that follow from a method's beats and from the chest's motion."""
