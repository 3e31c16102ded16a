"""The machine: files, folders and threads."""
