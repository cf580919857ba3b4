"""What goes into the relay core besides the samples, and what comes out of it."""

from enum import IntEnum, IntFlag

import numpy as np

from vied.channels import CHANNELS, MAX_WINDINGS

MAX_ELEMENTS = 24

# Starts, operates and restraints are masks of phases. An element that does not tell phases apart sets all.
PHASE_A, PHASE_B, PHASE_C, ALL_PHASES = 1, 2, 4, 7


class Block(IntEnum):
    """Why an element cannot operate now."""

    NONE = 0
    OFF = 1
    UNAVAILABLE = 2
    NO_CURRENT_SAMPLES = 3
    NO_VOLTAGE_SAMPLES = 4
    STARTING = 5
    EXTERNAL_BLOCK = 6
    OPEN_CT = 7
    LOST_VT = 8
    EXTERNAL_FAULT = 9
    INRUSH = 10
    OVEREXCITATION = 11
    DE_ENERGISED = 12
    LEARNING = 13
    NO_LOAD = 14

    @property
    def reason(self) -> str:
        return (
            self.name.lower()
            .replace("_", " ")
            .replace("de e", "de-e")
            .replace(" ct", " CT")
            .replace(" vt", " VT")
        )


class Alarm(IntFlag):
    """What the relay's own supervision has found."""

    OPEN_CT = 1
    LOST_VT = 2
    STANDING_DIFFERENTIAL = 4


class Verdict(IntEnum):
    """Of the negative-sequence discriminator."""

    NONE = 0
    INTERNAL = 1
    EXTERNAL = 2


# The caller writes these between two samples.
INPUTS = np.dtype(
    [
        ("tap_position", "f8"),  # NaN while unknown
        ("external_block", "?"),
        ("external_trip", "?"),
        ("reset_trip", "?"),  # the core clears it once done
    ],
    align=True,
)

# Everything that counts as an event. Arrays are in the order of `elements.ELEMENTS`.
STATUS = np.dtype(
    [
        ("trip", "u1"),  # phase mask
        ("tripped_by", "i1"),  # the first element of the last trip; NOT_TRIPPED again after a reset
        ("start", "u1", MAX_ELEMENTS),
        ("operate", "u1", MAX_ELEMENTS),
        ("blocked", "u1", MAX_ELEMENTS),  # Block
        ("second_harmonic", "u1"),
        ("fifth_harmonic", "u1"),
        ("verdict", "u1"),  # Verdict
        ("alarms", "u1"),  # Alarm
    ]
)
NOT_TRIPPED, EXTERNAL_TRIP = -1, -2

# Per-unit values are on the transformer's rated power, RMS unless named instantaneous.
METERS = np.dtype(
    [
        ("frequency_hz", "f8"),
        ("phasors", "c16", (MAX_WINDINGS, CHANNELS)),  # primary A and V; NaN without good samples
        ("instantaneous_differential_pu", "f8", 3),
        ("differential_pu", "f8", 3),
        ("restraint_pu", "f8", 3),
        ("second_harmonic_percent", "f8", 3),
        ("fifth_harmonic_percent", "f8", 3),
        ("negative_current_pu", "c16", MAX_WINDINGS),  # each winding's, compensated
        ("negative_angle_deg", "f8"),  # between them: 0 internal, 180 external, 120 idle
        (
            "confidence",
            "f8",
        ),  # of 87DSE, 0 to 1, that the transformer is healthy; NaN while it is not running
        ("volts_per_hertz_pu", "f8"),
    ],
    align=True,
)
