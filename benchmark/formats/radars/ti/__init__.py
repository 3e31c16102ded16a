"""Captures of TI mmWave radars made with the DCA1000 card (TI application report SWRA581B)."""
