"""What contact sensors measured: ECG, SCG, beats and valve marks."""
