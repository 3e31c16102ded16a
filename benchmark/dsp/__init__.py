"""Pure array functions that several methods, tasks or datasets share. Time is axis 0."""
