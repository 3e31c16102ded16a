"""One file a task. The harness finds them; nothing registers them."""

import leaderboard  # noqa: F401 - importing it serves the moved names of every package
