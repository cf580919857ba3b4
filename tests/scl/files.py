"""A small system to edit, and ways to look at the result."""

import functools
import tomllib

from lxml import etree

from tests.support import shared
from vied.config.describe import describe, generated_document
from vied.config.load import Config, load_config
from vied.scl.check import check_report
from vied.scl.document import NAMESPACE, parse_document
from vied.scl.system import System

CONFIG = """
[transformer]
rated_mva = 25
frequency_hz = 50
vector_group = "Dyn11"
windings = [{ rated_kv = 66 }, { rated_kv = 11 }]
"""


def config(text=CONFIG):
    return Config.model_validate(tomllib.loads(text))


@functools.cache
def exported():
    return generated_document(config()).to_bytes().decode()


def edited(*replacements, text=None):
    """Each pair replaces the first place where its text stands."""
    text = text or exported()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def with_attributes(changes, text=None):
    """`changes` gives attributes by XPath, where `s:` is SCL's name space. None removes the elements."""
    root = etree.fromstring((text or exported()).encode())
    for path, attributes in changes.items():
        found = select(root, path)
        assert found, path
        for element in found:
            if attributes is None:
                element.getparent().remove(element)
            else:
                element.attrib.update(attributes)
    return etree.tostring(root, encoding="unicode")


def select(root, path):
    return root.xpath(path, namespaces={"s": NAMESPACE})


def system(text):
    return System(parse_document(text.encode() if isinstance(text, str) else text, "test.scd"))


def findings(text):
    return check_report(system(text))["findings"]


def line_with(text, part):
    return text[: text.index(part)].count("\n") + 1


def described(folder, scl, settings="", transformer=CONFIG):
    (folder / "bay.scd").write_bytes(scl.encode() if isinstance(scl, str) else scl)
    (folder / "relay.toml").write_text(f'{transformer}\n[ied]\nscl = "bay.scd"\n{settings}')
    return describe(load_config(folder / "relay.toml"))


@functools.cache
def _schema():
    return etree.XMLSchema(etree.parse(shared("schema/SCL2007B4/SCL.xsd")))


def schema_errors(data):
    _schema().validate(etree.fromstring(data))
    return [error.message for error in _schema().error_log]
