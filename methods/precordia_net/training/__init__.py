"""Training examples, the loss, and fine-tuning."""
