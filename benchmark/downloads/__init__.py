"""Getting the public datasets: where they are, resumable transfer, and safe unpacking."""
