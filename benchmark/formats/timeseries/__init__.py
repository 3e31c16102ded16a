"""Named channels from any file of signals, before it is known what they measure."""
