"""The sample layout that every part shares.

A block of samples is a float64 array `[sample, winding, channel]` in primary amperes and volts, with the
channels in 9-2LE order. NaN marks a value that is missing or must not be used.
"""

import numpy as np
from numpy.typing import NDArray

CHANNEL_NAMES = ("IA", "IB", "IC", "IN", "VA", "VB", "VC", "VN")
IA, IB, IC, IN, VA, VB, VC, VN = range(8)
CHANNELS = len(CHANNEL_NAMES)
MAX_WINDINGS = 3

Samples = NDArray[np.float64]
