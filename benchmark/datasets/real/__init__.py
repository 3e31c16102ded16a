"""Public recordings of real people before real radars."""
