"""Array functions that `Radar` itself is built on. Time is axis 0."""
