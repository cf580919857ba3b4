"""Any report that is plain data, with the names of its JSON fields as headings."""

from collections.abc import Mapping
from typing import Any

from vied.pages.render import page

MAX_COLUMNS = 8


def plain_page(title: str, report: Mapping[str, Any]) -> str:
    return page("plain", title=title, section=_section(report))


def _section(values: Mapping[str, Any]) -> dict[str, Any]:
    """Simple values are facts, a list of simple records is a table, and the rest are sections within."""
    facts, tables, sections = {}, {}, []
    for key, value in values.items():
        name = str(key).replace("_", " ")
        if _is_simple(value):
            facts[name] = f"{value:04X}" if key == "app_id" and isinstance(value, int) else cell(value)
        elif isinstance(value, Mapping):
            sections.append((name, _section(value)))
        elif all(len(row) <= MAX_COLUMNS and all(map(_is_simple, row.values())) for row in value):
            columns = list(dict.fromkeys(column for row in value for column in row))
            rows = [[cell(row.get(column)) for column in columns] for row in value]
            tables[name] = [column.replace("_", " ") for column in columns], rows
        else:
            sections += [(f"{name}: {cell(next(iter(row.values())))}", _section(row)) for row in value]
    return {"facts": facts, "tables": tables, "sections": sections}


def _is_simple(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_simple, value))
    return not (isinstance(value, Mapping) and value)


def cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple | Mapping):
        return ", ".join(map(cell, value)) or "none"
    return "–" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)
