"""From a run to the leaderboard: its folder, submitting, verifying, and the page."""
