"""Values on disk, by the hash of what they were made from."""
