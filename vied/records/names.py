"""Names and units, in the many ways that records spell them."""

import re
import unicodedata

_UNIT = re.compile(r"(k|к|m|м|)(?:(a|amps?|amperes?|а|安)|(v|volts?|в|伏))(?:rms|pri|sec|peak|pk)?")
_LOOKALIKES = str.maketrans("авскмнортхе", "abckmhoptxe")  # Cyrillic names mix both alphabets


def plain_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().translate(_LOOKALIKES).split())


def base_unit(unit: str) -> tuple[str, float] | None:
    """The unit, A or V, and the factor to it, for the ways that records spell them."""
    match = _UNIT.fullmatch(re.sub(r"[\W_]", "", unit).lower())
    if not match:
        return None
    factor = 1e6 if unit == "MV" else {"k": 1e3, "к": 1e3, "m": 1e-3, "м": 1e-3, "": 1.0}[match[1]]
    return "A" if match[2] else "V", factor
