"""Reading goes on past a mistake and notes it. The caller decides which ones matter."""

from vied.errors import InputError
from vied.scl.document import Element, attribute, line_of, local_name
from vied.scl.model import Finding

UINT32 = range(2**32)


class Findings(set[Finding]):
    def error(self, place: Element | int, message: str) -> None:
        self.add(Finding(_line(place), "error", message))

    def warn(self, place: Element | int, message: str) -> None:
        self.add(Finding(_line(place), "warning", message))

    def number(self, element: Element, name: str, default: int, allowed: range = UINT32) -> int:
        text = attribute(element, name)
        if not text:
            return default
        if text.isdecimal() and len(text) < 20 and int(text) in allowed:
            return int(text)
        self.error(
            element,
            f"{local_name(element)} has {name}={text!r}. "
            f"Give a whole number from {allowed[0]} to {allowed[-1]}.",
        )
        return default

    def in_order(self) -> list[Finding]:
        return sorted(self, key=lambda finding: (finding.line, finding.message))

    def raise_first_error(self, source: str) -> None:
        errors = [finding for finding in self.in_order() if finding.severity == "error"]
        if errors:
            more = f" `vied scl check` lists {len(errors) - 1} more." if errors[1:] else ""
            place = f"{source}:{errors[0].line}" if errors[0].line else source
            raise InputError(f"{place}: {errors[0].message}{more}")


def _line(place: Element | int) -> int:
    return place if isinstance(place, int) else line_of(place)
