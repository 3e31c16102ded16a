"""`recordings.csv`, and the clocks of the files that it lists."""
