"""Files, folders, devices and threads."""
