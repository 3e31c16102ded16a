"""Commands that score methods and publish the scores."""
