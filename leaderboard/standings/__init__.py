"""From entries to boards, ranks and statistical tests."""
