"""Whatever is done to a file, the answer is a report or one message."""

import contextlib
import os
import random

import pytest
from lxml import etree

from tests.scl.files import described, system
from vied.errors import InputError
from vied.relay.settings import Protection
from vied.resources import SCL
from vied.scl.bind import Binding, bind
from vied.scl.check import check_report
from vied.scl.show import show_report
from vied.scl.text import check_text, show_text
from vied.scl.wire import wire_values

ROUNDS = int(os.environ.get("VIED_SCL_ROUNDS", 12))
VALUES = ("", "0", "-1", "3", "1e999", "9" * 5000, "²", "x.y", "a(2)", "Struct", "Enum", "LLN0", "SE", "@")


def damage(root, chance):
    """Each kind of element is as likely to be hit as any other, however rare it is."""
    kinds = {}
    for element in root.iterdescendants(etree.Element):
        kinds.setdefault((element.getparent().tag, element.tag), []).append(element)
    for alike in chance.sample(list(kinds.values()), chance.choice((1, 2, 6))):
        element, other = chance.choice(alike), chance.choice(alike)
        key = chance.choice([*element.keys(), *element.keys(), "count", "ldName"])
        match chance.randrange(6):
            case 0:
                element.getparent().remove(element)
            case 1:
                element.attrib.pop(key, None)
            case 2:
                element.text = chance.choice(VALUES)
            case 3:
                element.set(key, other.get(key, ""))
            case _:
                element.set(key, chance.choice(VALUES))


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_damaged_file_never_gives_a_traceback(tmp_path, seed):
    root = etree.parse(SCL / "example.scd").getroot()
    damage(root, random.Random(seed))
    data = etree.tostring(root)
    assert "IED" in show_text(show_report(system(data)))
    report = check_report(system(data))
    assert "error" in check_text(report)
    with contextlib.suppress(InputError):
        for block in described(tmp_path, data).ied.goose:
            assert len(wire_values(block.data_set, lambda _: None)) == len(block.data_set.members)
    with contextlib.suppress(InputError):
        binding = Binding("NEW", ["T1HVMU0101", "T1LVMU0101"], (), {"breaker1": "T1HVMU01/XCBR1.Pos"})
        bind(loaded := system(data), binding, None, Protection())
        assert "NEW" in system(loaded.document.to_bytes()).names
