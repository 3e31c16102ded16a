"""From the network's outputs to beats, valve marks, waveforms and the clock offset."""
