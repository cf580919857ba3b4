"""Chapter 4 of Zacharias's thesis: each experiment, and the trip times that it reports."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

NO = math.inf
HV, LV = 1, 2  # the thesis's secondary and primary
PERCENTS = {HV: (1, 3, 5, 10, 15, 25), LV: (3, 10, 15, 25)}


@dataclass(frozen=True)
class Experiment:
    """Times are ms, for each of the faulted winding's `PERCENTS`."""

    table: int  # of the negative-sequence algorithm; that of the differential one follows it
    title: str
    negative_ms: tuple[float, ...]
    differential_ms: tuple[float, ...] = ()
    system: str = "thesis-yy"
    faulted: int = HV
    phase: str = "C"
    energised: int | None = None
    resistance_ohm: float = 0.0
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def tables(self) -> str:
        first = f"4.{self.table}"
        return f"Tables {first} and 4.{self.table + 1}" if self.differential_ms else f"Table {first}"


def excited(voltage_pu: float) -> dict[str, Any]:
    return {"side2.source.voltage_pu": voltage_pu}


HIGH_BURDEN = {"side1.ct.burden_ohm": 4.56, "side2.ct.burden_ohm": 4.56}
CCVT = {"side1.vt": "ccvt"}
DY = "thesis-dy"

# fmt: off
EXPERIMENTS = (
    Experiment(1, "Y-Y on load, HV fault",
               (NO, 11.98, 15.10, 11.46, 10.42, 9.38), (NO, NO, NO, 21.35, 20.31, 19.79)),
    Experiment(3, "Y-Y on load, LV fault",
               (16.67, 10.94, 14.58, 13.54), (NO, NO, 340.63, 19.27), faulted=LV),
    Experiment(5, "Y-Y energised from LV, HV fault",
               (NO, 102.08, 35.42, 21.35, 21.35, 19.27), (NO, NO, NO, 177.60, 263.54, 74.48), energised=LV),
    Experiment(7, "Y-Y energised from HV, LV fault",
               (21.35, 21.88, 21.88, 19.27), (19.79, NO, NO, NO), faulted=LV, energised=HV),
    Experiment(9, "Y-Y energised from LV, HV fault in the phase with most inrush",
               (NO, 22.40, 21.35, 20.31, 20.31, 20.83), (122.92, NO, 267.19, 21.35, 19.79, 214.06),
               phase="A", energised=LV),
    Experiment(11, "Y-Y energised from HV, HV fault",
               (NO, NO, NO, NO, NO, NO), (NO, NO, NO, NO, 19.79, 20.83), energised=HV),
    Experiment(13, "Y-Y energised from LV, LV fault",
               (NO, NO, NO, NO), (NO, 178.65, 85.94, 19.79), faulted=LV, energised=LV),
    Experiment(15, "Y-Y on load, CT burden 4.56 Ω",
               (15.63, 11.46, 12.50, 10.94, 11.98, 9.90), (NO, NO, NO, 21.35, 20.31, NO), changes=HIGH_BURDEN),
    Experiment(17, "Y-Y on load, fault of 1 Ω",
               (NO, 22.40, 16.15, 15.10, 11.46, 9.90), (NO, NO, NO, NO, 20.83, 20.31), resistance_ohm=1),
    Experiment(19, "Y-Y energised from LV, fault of 1 Ω",
               (NO, 233.85, 78.13, 21.35, 15.63, 19.27), (NO, NO, NO, 328.13, 244.27, 20.31),
               energised=LV, resistance_ohm=1),
    Experiment(21, "Y-Y on load at 120 %",
               (13.02, 11.46, 11.46, 15.10, 9.90, 9.38), (NO, NO, 100.52, NO, 339.06, NO), changes=excited(1.2)),
    Experiment(23, "Y-Y energised from LV at 120 %",
               (NO, 86.46, 35.94, 21.35, 17.71, 18.75), (302.60, 428.13, 377.60, 294.79, 228.13, 20.83),
               energised=LV, changes=excited(1.2)),
    Experiment(25, "Δ-Y on load",
               (18.23, 19.79, 15.10, 13.02, 13.02, 9.90), (NO, NO, NO, 20.83, 18.75, 17.19), DY),
    Experiment(27, "Δ-Y energised from LV",
               (276.04, 21.88, 93.23, 34.90, 15.10, 20.31), (NO, 361.46, 385.42, 119.79, 78.65, 16.15), DY,
               energised=LV),
    Experiment(29, "Δ-Y on load at 115 %",
               (18.75, 11.46, 11.46, 13.02, 9.90, 8.85), (NO, NO, NO, NO, 19.27, 19.79), DY, changes=excited(1.15)),
    Experiment(31, "Δ-Y energised from LV at 115 %",
               (NO, 91.67, 68.75, 21.35, 16.15, 20.83), (333.33, 401.56, 381.25, 295.31, 18.23, 53.65), DY,
               energised=LV, changes=excited(1.15)),
    Experiment(33, "Δ-Y energised from LV, CCVT on the HV side",
               (NO, 20.83, 67.19, 25.00, 23.44, 6.25), (), DY, energised=LV, changes=CCVT),
)
# fmt: on

# Why ours differ, under the first table where it shows.
NOTES = {
    1: "Id is what the fault alone draws. On load, ours are medians of five points on the wave. The prototype "
    "is about 5 ms slower with both algorithms, even where the fault is far above the pickup; the thesis does "
    "not say what delays it.",
    3: "Our two windings have one severity. The thesis's LV faults come from another set of reactances (table "
    "A.2), and its 87T compares magnitudes only (1.18).",
    5: "Ours may trip while the DFT's window is still filling; the thesis mostly trips after a whole cycle. Our "
    "87T removes zero sequence, which carries phase A's second harmonic into the faulted phase and blocks it "
    "for longer. The thesis's Y-Y relay compares phase by phase.",
    11: "The thesis's model changes no voltage for a fault on the energised side (4.4.2). Ours does, and 3 % "
    "of turns falls just short of the 1 % pickup.",
    15: "This burden puts 22 V on a 145 V knee at rated load, so our CTs hardly saturate and little changes.",
    17: "1 Ω is small beside our shorted loop's reactance, and delays less than in the thesis.",
    21: "Wherever the thesis trips at 1 % on load, ours has about half the 1 % pickup on each side. The "
    "prototype's channels differ by up to 1 % (4.2), which can make up the rest; ours are ideal.",
    27: "At 3 %, both relays trip early only if the difference passes the restraint for a moment (figure 4.21), "
    "so small changes move the time by hundreds of milliseconds.",
}


@dataclass(frozen=True)
class Trial:
    """A healthy transformer: an earth fault outside on HV phase C, or energisation from the LV side."""

    section: str
    title: str
    trips: bool  # the negative-sequence algorithm, in the thesis
    system: str = "thesis-yy"
    changes: Mapping[str, Any] = field(default_factory=dict)
    energised: bool = False


TRIALS = (
    Trial("4.3.1", "Y-Y, external fault", False),
    Trial("4.7", "Y-Y, external fault at 120 %", False, changes=excited(1.2)),
    Trial("4.8", "Δ-Y, external fault, CTs 300 and 50, 4.56 Ω", True, DY, HIGH_BURDEN | {"side2.ct.primary_a": 1500}),
    Trial("4.8", "Δ-Y, external fault, CTs 600 and 50, 4.56 Ω", True, DY, HIGH_BURDEN),
    Trial("4.8", "Δ-Y, external fault, CTs 600 and 100, 4.56 Ω", False, DY, HIGH_BURDEN | {"side1.ct.primary_a": 500}),
    Trial("4.8.1", "Δ-Y, external fault at 120 %", True, DY, excited(1.2)),
    Trial("4.8.1", "Δ-Y, external fault at 115 %", False, DY, excited(1.15)),
    Trial("4.4.1", "Y-Y, energised", False, energised=True),
    Trial("4.9", "Δ-Y, energised, CCVT", False, DY, CCVT, energised=True),
)  # fmt: skip
TRIALS_NOTE = (
    "Counts are shots that tripped. The thesis does not give the burden of its later trials; we keep 4.56 Ω, "
    "with which a fully offset fault saturates a CT at every ratio. Its false trip at 120 % is not reproduced."
)
