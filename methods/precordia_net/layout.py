"""The sample rate and the order of channels that every stage shares."""

import math

from benchmark.recording import POINTS

RATE_HZ = 100.0

INPUTS = 10
ACCELERATION = 0
"""Channel of the SCG-band acceleration. Slow, middle and fast bands of motion follow it."""
SWELL = slice(4, 6)
"""Motion across the arc, where reflectors share a cell. The last four channels are envelopes."""

VERIFIER_INPUTS = 8

EVENTS = ("R", *POINTS)
"""The network's outputs: the log-odds of each of these, and then the SCG."""
R_PEAK, SCG = 0, len(EVENTS)

R_WIDTH_S, POINT_WIDTH_S = 0.025, 0.009
"""Deviation of the Gaussian pulse that the network learns to put on each event."""
PULSE_AREA = math.sqrt(2 * math.pi) * R_WIDTH_S * RATE_HZ
"""The sum over the samples of one R pulse."""
