"""What several tasks share on the way from a method's output to a subject's scores."""
