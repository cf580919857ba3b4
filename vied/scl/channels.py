"""The currents and voltages in an SV data set: place, phase and scale."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from vied.scl.model import Attribute, Data, DataSet, Leaf, SvChannel, find

CURRENT_SCALE, VOLTAGE_SCALE = 0.001, 0.01  # of 9-2LE and IEC 61869-9, where the file gives none
PHASES = "ABCN"

_KINDS: dict[str, Literal["current", "voltage"]] = {"TCTR": "current", "TVTR": "voltage"}
_BYTES = {
    **dict.fromkeys(("BOOLEAN", "INT8", "INT8U"), 1),
    **dict.fromkeys(("INT16", "INT16U"), 2),
    **dict.fromkeys(("INT32", "INT32U", "FLOAT32", "Quality", "Enum", "Dbpos"), 4),
    **dict.fromkeys(("INT64", "FLOAT64", "Timestamp"), 8),
}
# I01ATCTR1 and InnATCTR1 as the profiles write them, IATCTR1, PhsATCTR1, L1TCTR1.
_PHASE_IN_NAME = re.compile(r"(?:(?:[IUV](?:\d*|nn)|Phs?)([ABCN])|L([123]))T[CV]TR\d*\.", re.IGNORECASE)


def read_channels(
    data_set: DataSet, sensor: Callable[[str], tuple[Data | None, str]]
) -> tuple[tuple[SvChannel, ...], int | None]:
    """The channels, and the size of one sample of them all. `sensor` looks up a data object and its phase."""
    leaves = list(data_set.leaves())
    if any(m.data is None for m in data_set.members) or any(x.attribute.b_type not in _BYTES for x in leaves):
        return (), None
    pairs: list[tuple[int, Leaf]] = []
    offset = 0
    for value, quality in pairwise(leaves):
        types = value.attribute.b_type, quality.attribute.b_type
        is_pair = types == ("INT32", "Quality") and value.data_object == quality.data_object
        if is_pair and value.ln_class in _KINDS and offset % 8 == 0:
            pairs.append((offset // 8, value))
        offset += _BYTES[types[0]]
    channels = []
    for ln_class, kind in _KINDS.items():
        own = [(index, x.data_object, *sensor(x.data_object)) for index, x in pairs if x.ln_class == ln_class]
        phases = _phases([stated or _phase_in_name(name) for _, name, _, stated in own])
        for (index, name, data, _), phase in zip(own, phases, strict=True):
            unit = 10.0 ** max(-24, min(24, _number(data, "units.multiplier")))
            scale = unit * _number(data, "sVC.scaleFactor") or (
                CURRENT_SCALE if kind == "current" else VOLTAGE_SCALE
            )
            channels.append(SvChannel(index, name, kind, phase, scale, unit * _number(data, "sVC.offset")))
    channels.sort(key=lambda channel: channel.index)
    return tuple(channels), sum(_BYTES[leaf.attribute.b_type] for leaf in leaves)


def _phases(named: list[str]) -> list[str]:
    """As the file names them; failing that, by their order."""
    if set(named) >= set("ABC") or all(named):
        return [phase or "N" for phase in named]
    period = 3 if len(named) % 3 == 0 and len(named) % 4 else 4
    return [PHASES[position % period] for position in range(len(named))]


def _phase_in_name(name: str) -> str:
    match = _PHASE_IN_NAME.search(name)
    return "" if not match else match[1].upper() if match[1] else PHASES[int(match[2]) - 1]


def _number(data: Data | None, path: str) -> float:
    found = find(data.children, path) if data else None
    return found.value if isinstance(found, Attribute) and isinstance(found.value, int | float) else 0
