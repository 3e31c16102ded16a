"""What a run must do: its methods, its protocol and its jobs."""
