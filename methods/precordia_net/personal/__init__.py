"""What `calibrate` learns of one person: their beat in the radar, valve delays, SCG and ECG."""
