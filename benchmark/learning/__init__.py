"""Training data for networks: windows, targets and augmentation."""
