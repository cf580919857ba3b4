import codecs

import pytest
from lxml import etree

from tests.scl.files import edited, exported, findings, line_with, system
from tests.support import ROOT, shared
from vied.errors import InputError
from vied.scl import document
from vied.scl.check import check_report
from vied.scl.show import show_report
from vied.scl.system import load_scl
from vied.scl.text import check_text, show_text

VENDOR_FILES = sorted(path.name for path in (ROOT.parent / "shared/data/scl").glob("*")) or ["none"]
SMALL = (ROOT / "scl/merging-unit.icd").read_text()


@pytest.mark.parametrize("name", VENDOR_FILES)
def test_a_vendors_file_shows_what_xpath_counts(name):
    path = shared(f"scl/{name}")
    loaded = load_scl(path)
    report = show_report(loaded)
    expected = [
        (
            ied.get("name"),
            len(list(ied.iter("{*}LN0", "{*}LN"))),
            [block.get("smvID") for block in ied.iter("{*}SampledValueControl")],
            sum(block.get("type") != "GSSE" for block in ied.iter("{*}GSEControl")),
        )
        for ied in etree.parse(path).getroot().iterfind("{*}IED")
    ]
    shown = [
        (ied["name"], ied["logical_nodes"], [s["sv_id"] for s in ied["sv_streams"]], len(ied["goose"]))
        for ied in report["ieds"]
    ]
    assert shown == expected
    assert expected[0][0] in show_text(report)
    assert "error" in check_text(check_report(loaded))


def test_addresses_are_hexadecimal():
    stream = show_report(load_scl(shared("scl/sel_487e_nr_pcs221s_ed21.scd")))["ieds"][1]["sv_streams"][0]
    assert [stream[key] for key in ("mac", "vlan_id", "vlan_priority")] == ["01-0C-CD-04-00-00", 0x3E9, 5]


def test_edition_1_inputs_are_found_in_the_publishers_data_sets():
    loaded = load_scl(shared("scl/rapid61850_2mu_pdif_extrefs_ed1.scd"))
    streams = loaded.subscribed_streams("LE_IED_RECV")
    assert [(s.sv_id, s.sample_rate_hz(50), len(s.channels)) for s in streams] == [
        ("000MU0001", 4000, 8),
        ("000MU0101", 4000, 8),
    ]


def _prefixed(text):
    root = etree.fromstring(text.encode())
    other = etree.Element(root.tag, root.attrib, nsmap={"scl": document.NAMESPACE})
    other.extend(root)
    etree.cleanup_namespaces(other)
    return etree.tostring(other, encoding="unicode")


def _saved(text, encoding, declared="UTF-8"):
    return text.replace("UTF-8", declared, 1).encode(encoding)


FORMS = {
    "byte-order mark": lambda text: _saved(text, "utf-8-sig"),
    "UTF-16": lambda text: _saved(text, "utf-16", "UTF-16"),
    "UTF-16 that says UTF-8": lambda text: _saved(text, "utf-16"),
    "UTF-16 with no mark": lambda text: _saved(text, "utf-16-be", "UTF-16"),
    "UTF-8 that says UTF-16": lambda text: _saved(text, "utf-8", "UTF-16"),
    "UTF-8 that says Latin-1": lambda text: _saved(text, "utf-8", "ISO-8859-1"),
    "Latin-1": lambda text: _saved(text, "latin-1", "ISO-8859-1"),
    "Latin-1 that says UTF-8": lambda text: _saved(text, "latin-1"),
    "GBK that says GB2312": lambda text: _saved(text, "gbk", "GB2312"),
    "an unknown encoding": lambda text: _saved(text, "utf-8", "ANSI"),
    "UTF-8 with a stray byte": lambda text: text.encode() + b"<!-- \xb5 -->",
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "a blank line first": lambda text: "\n" + text,
    "a prefix": _prefixed,
    "no name space": lambda text: text.replace(f' xmlns="{document.NAMESPACE}"', ""),
    "another name space": lambda text: text.replace("61850/2003", "61850/2006"),
    "a bare DOCTYPE": lambda text: text.replace("<SCL", "<!DOCTYPE SCL><SCL"),
    "lower-case addresses": lambda text: text.replace("01-0C-CD", " 01-0c-cd"),
    "a comment in a value": lambda text: text.replace(">4000<", "><!-- hex -->4000<"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_reads_the_same_however_it_was_saved(form):
    def ieds(data):
        (ied,) = show_report(system(data))["ieds"]
        return ied | {key: [block | {"line": 0} for block in ied[key]] for key in ("sv_streams", "goose")}

    text = edited(('<IED name="TEMPLATE"', '<IED desc="Süd" name="TEMPLATE"'), text=SMALL)
    assert ieds(FORMS[form](text)) == ieds(text)
    assert ieds(text)["desc"] == "Süd"


def test_a_declared_code_page_is_used():
    text = edited(('<IED name="TEMPLATE"', '<IED desc="主变" name="TEMPLATE"'), text=SMALL)
    assert show_report(system(_saved(text, "gbk", "GBK")))["ieds"][0]["desc"] == "主变"


BOMB = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE SCL [<!ENTITY e9 SYSTEM "{secret}">]>',
        '<!-- <SCL/> --><?note?><!DOCTYPE SCL [<!ENTITY % p SYSTEM "{secret}"> %p;]>',
        '<!DOCTYPE SCL SYSTEM "{secret}">',
        f'<!DOCTYPE SCL [<!ENTITY e0 "lol">{BOMB}]>',
    ],
)
def test_entities_are_refused(tmp_path, doctype, encoding):
    secret = tmp_path / "secret"
    secret.write_text("hidden")
    text = f'<?xml version="1.0"?>\n{doctype.format(secret=secret.as_uri())}<SCL><IED name="&e9;"/></SCL>'
    with pytest.raises(InputError, match=r"test.scd:2: entities and DTDs are refused"):
        system(text.encode(encoding))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "test.scd:1: not well-formed"),
        (codecs.BOM_UTF16_LE + b"\x00", "not well-formed"),
        (b"<SCL>\n<IED>\n</SCL>", "test.scd:3: not well-formed"),
        (b"<html/>", "the root element is html"),
        (bytes(range(256)), "not well-formed"),
        (b"<SCL>" + b"<a>" * 100_000, "not well-formed"),
    ],
    ids=range(6),
)
def test_what_is_not_scl_gets_one_message(data, message):
    with pytest.raises(InputError, match=message):
        system(data)


def test_a_file_over_the_limit_is_refused(tmp_path):
    with (tmp_path / "large.scd").open("wb") as file:
        file.truncate(document.LIMIT_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MiB"):
        load_scl(tmp_path / "large.scd")


def test_types_that_hold_themselves_or_multiply_are_refused():
    def with_types(types):
        return edited(
            ('name="f" bType="FLOAT32"', 'name="f" bType="Struct" type="t0"'),
            ("<DAType", types + "<DAType"),
            text=SMALL,
        )

    def holding(n, inner):
        members = "".join(f'<BDA name="m{m}" bType="Struct" type="t{inner}"/>' for m in range(10))
        return f'<DAType id="t{n}">{members}</DAType>'

    assert "holds itself" in findings(with_types(holding(0, 0)))[0]["message"]
    many = (
        "".join(holding(n, n + 1) for n in range(10))
        + '<DAType id="t10"><BDA name="f" bType="INT8"/></DAType>'
    )
    assert "more than 100000 values" in findings(with_types(many))[0]["message"]


def test_line_numbers_hold_beyond_65535():
    text = edited(("<Header", "\n" * 70_000 + "<Header"), ('doName="Tr"', 'doName="Trip"'))
    lines = [line_with(text, part) for part in ('<IED name="VIED"', 'doName="Trip"')]
    assert [finding["line"] for finding in findings(text)] == lines


def _channels(text):
    return [(c.index, c.phase, c.scale) for c in system(text).streams()[0].channels]


def test_phases_come_from_the_substation_then_the_prefix_then_the_order():
    def phases(text):
        return "".join(phase for _, phase, _ in _channels(text))

    def renamed(names):
        return "I01".join(names.get(part[0], part[0]) + part[1:] for part in SMALL.split("I01"))

    assert phases(renamed({"A": "C", "C": "A"})) == "CBANABCN"
    unnamed = renamed({"A": "W", "B": "X", "C": "Y", "N": "Z"})
    assert phases(unnamed) == "ABCNABCN"
    equipment = "".join(
        f'<SubEquipment phase="{phase}"><LNode iedName="TEMPLATE" ldInst="MU01" prefix="I01{letter}" '
        f'lnClass="TCTR" lnInst="{n}"/></SubEquipment>'
        for n, (letter, phase) in enumerate(zip("WXY", "BCA", strict=True), 1)
    )
    assert phases(unnamed.replace("<IED", f"<Substation>{equipment}</Substation><IED")) == "BCANABCN"


def test_a_channels_own_scale_goes_before_its_types():
    own = '<DOI name="AmpSv"><SDI name="sVC"><DAI name="scaleFactor"><Val>0.05</Val></DAI></SDI></DOI>'
    text = edited(("IB</Private>", f"IB</Private>{own}"), text=SMALL)
    assert [scale for _, _, scale in _channels(text)] == [0.001, 0.05, 0.001, 0.001, 0.01, 0.01, 0.01, 0.01]


def test_a_whole_data_object_gives_the_attributes_of_its_constraint_in_order():
    events = system(exported()).ied("VIED").devices[0].nodes[0].data_sets[1]
    leaves = [leaf for leaf in events.leaves() if leaf.data_object == "VIEDPROT/LLN0.Mod"]
    assert [(leaf.name, leaf.position[1:]) for leaf in leaves] == [("stVal", (0,)), ("q", (1,)), ("t", (2,))]


def test_text_from_a_file_cannot_steer_a_terminal():
    text = edited(('<IED name="TEMPLATE"', '<IED desc="a&#10;b&#x9b;2J" name="TEMPLATE"'), text=SMALL)
    assert r"a\nb\x9b2J" in show_text(show_report(system(text)))
