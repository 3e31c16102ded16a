"""Recordings of Acconeer's Exploration Tool: the A121 and A111 pulsed coherent radars."""
