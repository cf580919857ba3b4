"""An SCL file as XML: any encoding and name space in, no entities, and the same encoding out."""

import codecs
import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from vied.errors import InputError
from vied.text import read_bytes, unicode_encoding

LIMIT_BYTES = 256 * 2**20
NAMESPACE = "http://www.iec.ch/61850/2003/SCL"

Element = etree._Element

_DECLARATION = re.compile(r"\A[\s\ufeff]*<\?xml\s[^>]*>")
_ENCODING = re.compile(rb"""\A\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_DTD = re.compile(r"(?:\s+|(?><!--.*?-->)|(?><\?.*?\?>))*+<!DOCTYPE(?!\s+[\w:]+\s*>)", re.DOTALL)
# Tools name a code page and then write letters that only its successor has.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949"}


@dataclass(frozen=True)
class Document:
    source: str  # names it in messages
    root: Element
    encoding: str = "utf-8"
    declaration: str = '<?xml version="1.0" encoding="UTF-8"?>'
    newline: str = "\n"

    def to_bytes(self) -> bytes:
        before = reversed(list(self.root.itersiblings(preceding=True)))
        nodes = [*before, self.root, *self.root.itersiblings()]
        parts = [self.declaration, *(etree.tostring(node, encoding="unicode") for node in nodes)]
        text = "\n".join(filter(None, parts)) + "\n"
        return text.replace("\n", self.newline).encode(self.encoding, "xmlcharrefreplace")


def read_document(path: Path) -> Document:
    return parse_document(read_bytes(path, LIMIT_BYTES), str(path))


def parse_document(data: bytes, source: str) -> Document:
    text, encoding = _decode(data)
    newline = "\r\n" if "\r\n" in text[:10_000] else "\n"
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    declaration = match[0] if (match := _DECLARATION.match(text)) else ""
    text = "\n" * declaration.count("\n") + text[len(declaration) :].lstrip("\ufeff")
    if match := _DTD.match(text):
        line = match[0].count("\n") + 1
        raise InputError(
            f"{source}:{line}: entities and DTDs are refused, and SCL needs none. Remove the DOCTYPE."
        )
    # With no entities, huge_tree only admits the megabytes of text that tools keep in Private sections.
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, huge_tree=True, strip_cdata=False
    )
    try:
        root = etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        problem = re.sub(r",? line \d+, column \d+$", "", str(error.msg)).strip()
        raise InputError(
            f"{source}:{error.lineno or 1}: not well-formed XML: {problem}. Correct it, "
            "or export the file again."
        ) from None
    if local_name(root) != "SCL":
        raise InputError(
            f"{source}:{line_of(root)}: the root element is {local_name(root)}, not SCL. "
            "Give an ICD, IID, CID, SCD or SED file."
        )
    return Document(source, root, encoding, declaration.lstrip("\ufeff \t\n"), newline)


def _decode(data: bytes) -> tuple[str, str]:
    """Editors change a file's encoding and leave its declaration, so the bytes count for more."""
    shown = unicode_encoding(data)
    if shown.startswith(("utf-16", "utf-32")):
        return data.decode(shown, errors="replace"), shown
    match = _ENCODING.match(data[:200])
    declared = match[1].decode() if match else shown
    for candidate in [declared, shown] if data.isascii() else [shown, declared]:
        try:
            name = codecs.lookup(candidate).name
            name = _SUPERSETS.get(name, name)
            if "<?xml".encode(name).endswith(b"<?xml"):
                return data.decode(name), name
        except (LookupError, ValueError):
            continue
    text = data.decode(shown, errors="replace")
    if 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore")):
        return text, shown  # UTF-8 with a few stray bytes
    # Some code page that the file does not name. Latin-1 at least gives the same bytes back.
    return data.removeprefix(codecs.BOM_UTF8).decode("latin-1"), "latin-1"


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def tag_beside(element: Element, name: str) -> str:
    """The tag of that name in `element`'s name space."""
    return _tags(element.tag, (name,))[0]


@functools.lru_cache(maxsize=1000)
def _tags(beside: str, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(beside[: beside.rfind("}") + 1] + name for name in names)


def children(element: Element, *names: str) -> Iterator[Element]:
    """Only those in the parent's own name space: a vendor's extension may use the same names."""
    return element.iterchildren(*_tags(element.tag, names))


def child(element: Element, name: str) -> Element | None:
    return next(children(element, name), None)


def parent_of(element: Element) -> Element:
    return next(element.iterancestors())


def descendants(element: Element, path: str) -> list[Element]:
    """Along a path such as `AccessPoint/Server`."""
    found = [element]
    for name in path.split("/"):
        found = [inner for outer in found for inner in children(outer, name)]
    return found


def attribute(element: Element, name: str, default: str = "") -> str:
    return (element.get(name) or "").strip() or default


def flag(element: Element, name: str, default: bool = False) -> bool:
    return attribute(element, name, str(default)).lower() in ("true", "1")


def text_of(element: Element) -> str:
    """Comments may interrupt it."""
    return "".join([element.text or "", *(inner.tail or "" for inner in element)]).strip()


def line_of(element: Element) -> int:
    line: int | None = element.sourceline  # type: ignore[assignment]
    if line is None or line < 65535:
        return line or 0
    # libxml2 keeps 16 bits for an element. Past them it gives the line on which the next text ends.
    return line - (element.text or ("" if len(element) else element.tail) or "").count("\n")


def node_name(element: Element, inst: str = "lnInst") -> str:
    """Of the logical node that an element is, or points to."""
    ln_class = attribute(element, "lnClass")
    return (
        ln_class if ln_class == "LLN0" else attribute(element, "prefix") + ln_class + attribute(element, inst)
    )
