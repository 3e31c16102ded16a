"""Public recordings of real people, made with real radars."""
