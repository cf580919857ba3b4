"""Finding the two parts of a record: a CFG and DAT pair in any letter case, or one CFF file."""

import re
from dataclasses import dataclass
from pathlib import Path

from vied.errors import InputError
from vied.text import read_bytes, unicode_encoding

CFG_LIMIT_BYTES = 4 * 2**20
DAT_LIMIT_BYTES = 512 * 2**20

_SECTION = re.compile(
    rb"(?<![^\r\n\xbf]) {0,9}-{1,9} ?file ?type ?: {0,9}(CFG|INF|HDR|DAT)\b[^\r\n]{0,80}(\r\n|\n|\r)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Parts:
    cfg_path: Path
    cfg: bytes
    dat_path: Path
    dat: bytes


def is_comtrade(path: Path) -> bool:
    return path.suffix.lower() in (".cfg", ".dat", ".cff")


def read_parts(path: Path) -> Parts:
    suffix = path.suffix.lower()
    if suffix == ".cff":
        return _split(path, read_bytes(path, DAT_LIMIT_BYTES))
    if suffix == ".dat":
        dat, cfg_path = read_bytes(path, DAT_LIMIT_BYTES), _beside(path, ".cfg")
        return Parts(cfg_path, read_bytes(cfg_path, CFG_LIMIT_BYTES), path, dat)
    cfg, dat_path = read_bytes(path, CFG_LIMIT_BYTES), _beside(path, ".dat")
    return Parts(path, cfg, dat_path, read_bytes(dat_path, DAT_LIMIT_BYTES))


def _beside(path: Path, suffix: str) -> Path:
    wanted = path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix)
    if wanted.exists():
        return wanted
    for other in sorted(path.parent.glob("*")):
        if other.name.lower() == wanted.name.lower():
            return other
    raise InputError(
        f"{path}: a record is a pair of files, and {wanted.name} is missing. Put it beside this one."
    )


def _split(path: Path, data: bytes) -> Parts:
    if (encoding := unicode_encoding(data)) not in ("utf-8", "utf-8-sig"):
        data = data.decode(encoding, errors="replace").encode()
    sections: dict[bytes, bytes] = {}
    header = _SECTION.search(data, 0, CFG_LIMIT_BYTES)
    while header:
        kind = header[1].upper()
        following = None if kind == b"DAT" else _SECTION.search(data, header.end(), CFG_LIMIT_BYTES)
        sections[kind] = data[header.end() : following.start() if following else None]
        header = following
    for kind in (b"CFG", b"DAT"):
        if kind not in sections:
            raise InputError(
                f"{path}: no line '--- file type: {kind.decode()} ---'. The file is cut short, or is not a "
                "COMTRADE CFF file; export it again."
            )
    return Parts(path, sections[b"CFG"], path, sections[b"DAT"])
