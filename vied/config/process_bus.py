"""How the IED listens to the process bus."""

from typing import Literal

from pydantic import Field

from vied.tomlfile import Table

# In the order of IEC 61850's Mod, which counts from 1.
MODES = ("on", "blocked", "test", "test/blocked", "off")


class ProcessBus(Table):
    max_delay_ms: float = Field(10, ge=0, le=50)  # between streams, jitter and reordering included
    synchronisation: Literal["same", "any", "ignore"] = "same"  # which smpSynch values go together
    lag_alarm_ms: float = Field(20, ge=1, le=1000)  # frames that wait longer to be read raise an alarm
    # At start, and in a replay. MMS clients change them while the IED runs.
    mode: Literal["on", "blocked", "test", "test/blocked", "off"] = "on"
    simulation: bool = False
