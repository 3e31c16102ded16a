"""The serial stream of TI's vital-signs demo."""
