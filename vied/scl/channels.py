"""The currents and voltages in an SV data set: place, phase and scale."""

import re
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Literal

from vied.scl.model import Attribute, Data, DataSet, Leaf, SvChannel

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
_PHASE_IN_NAME = re.compile(r"(?:(?:[IUV](?:\d*|nn)|Phs?)([ABCN])|L([123]))T[CV]TR\d*$", re.IGNORECASE)


def read_channels(
    data_set: DataSet, instance: Callable[[str], Data | None], phases: Mapping[str, str]
) -> tuple[tuple[SvChannel, ...], int | None]:
    """The channels, and the size of one sample of them all.

    `instance` looks up a reference with its instance values. `phases` are those of the Substation section.
    """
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
        own = [(index, leaf.data_object) for index, leaf in pairs if leaf.ln_class == ln_class]
        nodes = [name.partition(".")[0] for _, name in own]
        for (index, name), phase in zip(own, _phases(nodes, phases), strict=True):
            unit = 10.0 ** max(-24, min(24, _number(instance(f"{name}.units.multiplier"))))
            scale, zero = (
                unit * _number(instance(f"{name}.sVC.{part}")) for part in ("scaleFactor", "offset")
            )
            usual = CURRENT_SCALE if kind == "current" else VOLTAGE_SCALE
            channels.append(SvChannel(index, name, kind, phase, scale or usual, zero))
    channels.sort(key=lambda channel: channel.index)
    return tuple(channels), sum(_BYTES[leaf.attribute.b_type] for leaf in leaves)


def _phases(nodes: list[str], stated: Mapping[str, str]) -> list[str]:
    """From the Substation section or the nodes' prefixes; failing those, from the order."""
    named = [stated.get(node) or _phase_in_name(node.partition("/")[2]) for node in nodes]
    if set(named) >= set("ABC") or all(named):
        return [phase or "N" for phase in named]
    period = 3 if len(nodes) % 3 == 0 and len(nodes) % 4 else 4
    return [PHASES[position % period] for position in range(len(nodes))]


def _phase_in_name(name: str) -> str:
    match = _PHASE_IN_NAME.search(name)
    return "" if not match else match[1].upper() if match[1] else PHASES[int(match[2]) - 1]


def _number(data: Data | None) -> float:
    return data.value if isinstance(data, Attribute) and isinstance(data.value, int | float) else 0
