"""Initial values: `Val` in a type, and DOI, SDI and DAI in a logical node."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from vied.scl.document import Element, attribute, children, local_name, text_of
from vied.scl.findings import Findings
from vied.scl.model import Attribute, Data, Value

INTEGERS = {
    **{f"INT{bits}": range(-(2 ** (bits - 1)), 2 ** (bits - 1)) for bits in (8, 16, 24, 32, 64, 128)},
    **{f"INT{bits}U": range(2**bits) for bits in (8, 16, 24, 32)},
}
_TRUTH = {"true": True, "1": True, "false": False, "0": False}

D = TypeVar("D", bound=Data)


def with_vals(data: Attribute, element: Element, findings: Findings) -> Attribute:
    for val in children(element, "Val"):
        text = text_of(val)
        try:
            value = _parse(text, data)
        except ValueError:
            if text:
                known = ", ".join(repr(name) for _, name in data.enum[:12])
                remedy = f"Choose from {known}." if known else "Correct it."
                findings.error(val, f"{text[:60]!r} is no value for {data.name} ({data.b_type}). {remedy}")
            continue
        if group := findings.number(val, "sGroup", 0):
            data = replace(data, group_values=tuple((dict(data.group_values) | {group: value}).items()))
        else:
            data = replace(data, value=value, group_values=())
    return data


def _parse(text: str, data: Attribute) -> Value:
    value: Value | None = text
    if data.b_type == "BOOLEAN":
        value = _TRUTH.get(text.lower())
    elif data.b_type == "Enum":
        value = _ordinal(text, data.enum)
    elif data.b_type in INTEGERS:
        value = int(text) if int(text) in INTEGERS[data.b_type] else None
    elif data.b_type.startswith("FLOAT"):
        value = float(text) if math.isfinite(float(text)) else None
    if value is None:
        raise ValueError(text)
    return value


def _ordinal(text: str, enum: tuple[tuple[int, str], ...]) -> int | None:
    """Letter case tells milli from mega, so an exact match comes first."""
    exact = [ordinal for ordinal, name in enum if name == text]
    near = [ordinal for ordinal, name in enum if text.lower() in (name.lower(), str(ordinal))]
    return next(iter(exact + near), None)


def instantiate(data: tuple[D, ...], parent: Element, findings: Findings) -> tuple[D, ...]:
    """`data` with the values that `parent` gives it."""
    result = list(data)
    places = {item.name: index for index, item in enumerate(data)}
    for element in children(parent, "DOI", "SDI", "DAI"):
        name = attribute(element, "name")
        if name not in places:
            findings.warn(
                element, f"{local_name(element)} {name!r} is not in the type. Remove it, or add it there."
            )
            continue
        item: Data = result[places[name]]
        if isinstance(item, Attribute) and not item.children:
            item = with_vals(item, element, findings)
        else:
            item = replace(item, children=instantiate(item.children, element, findings))  # type: ignore[arg-type]
        result[places[name]] = item  # type: ignore[assignment]
    return tuple(result)


def with_values(data: tuple[D, ...], values: Mapping[str, Value]) -> tuple[D, ...]:
    """`data` with other values, given by dotted path."""
    result: list[Data] = []
    for item in data:
        start = f"{item.name}."
        inner = {path.removeprefix(start): value for path, value in values.items() if path.startswith(start)}
        if isinstance(item, Attribute) and item.name in values:
            result.append(replace(item, value=values[item.name]))
        elif inner:
            result.append(replace(item, children=with_values(item.children, inner)))  # type: ignore[arg-type]
        else:
            result.append(item)
    return tuple(result)  # type: ignore[arg-type]
