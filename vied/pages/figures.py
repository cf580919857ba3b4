"""Figures as plain data, which the page's script draws.

A scene is groups of figures that share one time axis, one zoom and one cursor.
"""

import base64
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from vied.text import printable

Figure = dict[str, Any]
Series = dict[str, Any]
Scene = dict[str, Any]
Span = tuple[float, float, str, str]  # from, to, its style, its label

PHASE_COLOURS = ("a", "b", "c", "n")
COLOURS = ("c", "a", "b", "green", "violet", "teal", "n", "brown")

_MISSING = -(2**15)


def pack(values: ArrayLike) -> dict[str, Any]:
    """Sixteen bits a value are finer than any screen, and keep a page small enough to send."""
    array = np.asarray(values, float)
    known = np.isfinite(array)
    scale = float(np.abs(array[known]).max(initial=0)) / 32767 or 1.0
    counts = np.where(known, np.round(array / scale), _MISSING).astype("<i2")
    return {"int16": base64.b64encode(counts.tobytes()).decode(), "scale": scale}


def pack_exactly(values: ArrayLike) -> dict[str, Any]:
    return {"float64": base64.b64encode(np.asarray(values, "<f8").tobytes()).decode()}


def scene(
    groups: Mapping[str, Sequence[Figure]],
    times_s: ArrayLike = (),
    *,
    cursor_s: float | None = None,
    focus_s: tuple[float, float] | None = None,
    marks: Mapping[str, float] | None = None,
) -> Scene:
    """The scene opens zoomed to `focus_s`, with its cursor at `cursor_s` or else at the end."""
    return {
        "groups": groups,
        "times": pack_exactly(times_s),
        "cursor": cursor_s,
        "focus": focus_s,
        "marks": marks or {},
    }


def curve(name: str, colour: str, values: ArrayLike, dashed: bool = False) -> Series:
    """One value for each of the scene's times."""
    return {"name": printable(name), "colour": colour, "values": pack(values), "dashed": dashed}


def trend(
    title: str,
    unit: str,
    curves: Sequence[Series],
    *,
    least: tuple[float, float] = (0, 0),
    ceiling: float | None = None,
    levels: Mapping[str, float] | None = None,
) -> Figure:
    """Curves against time. The axis covers at least `least`, and nothing above `ceiling`."""
    return {
        "kind": "trend",
        "title": printable(title),
        "unit": printable(unit),
        "series": curves,
        "least": least,
        "ceiling": ceiling,
        "levels": levels or {},
    }


def tracks(title: str, rows: Sequence[tuple[str, Sequence[Span]]], key: Mapping[str, str]) -> Figure:
    """Binary signals against time. `key` names the styles."""
    return {
        "kind": "tracks",
        "title": title,
        "rows": [{"name": printable(name), "spans": spans} for name, spans in rows],
        "series": [{"name": name, "colour": style} for style, name in key.items()],
    }


def axis(label: str, least: tuple[float, float] | None = None, log: bool = False) -> dict[str, Any]:
    return {"label": label, "least": least, "log": log}


def points(
    name: str,
    colour: str,
    x: ArrayLike,
    y: ArrayLike,
    style: Literal["trail", "line", "dots", "crosses", "bars", "region"],
) -> Series:
    """A trail follows the scene's time. Bars take their edges as `x`. A region does not stretch the axes."""
    packed = pack if style == "trail" else pack_exactly
    return {"name": printable(name), "colour": colour, "x": packed(x), "y": packed(y), "style": style}


def plane(
    title: str,
    x: Mapping[str, Any],
    y: Mapping[str, Any],
    series: Sequence[Series],
    *,
    step: int = 1,
    labels: Mapping[str, str] | None = None,
    limits: Mapping[str, float] | None = None,
    note: str = "",
) -> Figure:
    """Trails have a point every `step` samples. `labels` are by corner, and `limits` are lines across x."""
    return {
        "kind": "plane",
        "title": printable(title),
        "x": x,
        "y": y,
        "series": series,
        "step": step,
        "labels": labels or {},
        "limits": limits or {},
        "note": note,
    }


def arrow(name: str, colour: str, unit: str, phasors: ArrayLike, least: float, dashed: bool) -> Series:
    """Arrows of one unit share a scale, whose rim is at least `least`."""
    return {
        "name": printable(name),
        "colour": colour,
        "unit": printable(unit),
        "radius": pack(np.abs(phasors)),
        "angle": pack(np.angle(np.asarray(phasors), deg=True)),
        "least": least,
        "dashed": dashed,
    }


def phasor_diagram(title: str, arrows: Sequence[Series], step: int = 1) -> Figure:
    return {"kind": "phasors", "title": printable(title), "series": arrows, "step": step}


def sector_plot(
    title: str, radius_pu: ArrayLike, angle_deg: ArrayLike, pickup_pu: float, sector_deg: float, step: int
) -> Figure:
    """A trail on a logarithmic radius, with an operate sector around 0° beyond the pickup."""
    trail = {"name": "I2", "colour": "violet", "radius": pack_exactly(radius_pu), "angle": pack(angle_deg)}
    return {
        "kind": "sector",
        "title": title,
        "series": [trail],
        "pickup": pickup_pu,
        "sector": sector_deg,
        "step": step,
    }
