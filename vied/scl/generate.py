"""Whole documents: a system for a transformer, and the files that we ship. `python -m` writes those."""

from lxml import etree

from vied.nameplate import Transformer
from vied.relay.settings import Protection
from vied.resources import SCL
from vied.scl.bind import channel_sources, goose_source
from vied.scl.document import Document
from vied.scl.inputs import BREAKERS
from vied.scl.merging_unit import BREAKER_POSITION, DEVICE, add_merging_unit, default_name, default_sv_id
from vied.scl.relay import DEFAULT_NAME, add_relay
from vied.scl.system import Source, System
from vied.scl.writer import new_document

EXAMPLE = {
    "rated_mva": 25,
    "frequency_hz": 50,
    "vector_group": "Dyn11",
    "windings": [{"rated_kv": 66}, {"rated_kv": 11}],
}


def merging_units(transformer: Transformer) -> System:
    """One for each winding."""
    document = new_document("vied")
    for index, winding in enumerate(transformer.windings):
        sv_id = winding.stream or default_sv_id(index)
        add_merging_unit(document.root, default_name(index), sv_id, index, transformer)
    return System(document)


def system_document(
    transformer: Transformer, protection: Protection, name: str = DEFAULT_NAME, *, breakers: bool = False
) -> Document:
    """Our IED, subscribed to a merging unit on each winding."""
    system = merging_units(transformer)
    sources: dict[str, Source] = {}
    for winding, block in enumerate(system.streams()):
        for kind in ("current", "voltage"):
            sources |= channel_sources(system, block, winding, kind)
        if breakers:
            position = f"{block.ied}{DEVICE}/{BREAKER_POSITION}"
            sources[BREAKERS[winding]] = goose_source(system, BREAKERS[winding], position)
    add_relay(system, name, transformer, protection, sources)
    return _indented(system.document)


def shipped() -> dict[str, Document]:
    relay, unit = new_document("vied"), new_document("vied merging unit")
    add_relay(System(relay), "TEMPLATE", None, Protection(), {})
    add_merging_unit(unit.root, "TEMPLATE", default_sv_id(0), 0, None)
    example = system_document(Transformer.model_validate(EXAMPLE), Protection(), breakers=True)
    return {"vied.icd": _indented(relay), "merging-unit.icd": _indented(unit), "example.scd": example}


def _indented(document: Document) -> Document:
    etree.indent(document.root)
    return document


if __name__ == "__main__":
    for file_name, shipped_document in shipped().items():
        (SCL / file_name).write_bytes(shipped_document.to_bytes())
