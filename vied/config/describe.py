"""From a configuration to the IED that it stands for."""

from dataclasses import replace

from vied.config.load import Config
from vied.errors import InputError
from vied.scl.describe import choose_relay, describe_relay
from vied.scl.description import Description
from vied.scl.document import Document
from vied.scl.findings import Findings
from vied.scl.generate import system_document
from vied.scl.merging_unit import default_name
from vied.scl.relay import DEFAULT_NAME, check_name
from vied.scl.system import System, load_scl

MAX_SV_ID_LENGTH = 129


def generated_document(config: Config) -> Document:
    name = config.ied.name or DEFAULT_NAME
    windings = config.transformer.windings
    check_name(name, [default_name(index) for index in range(len(windings))], f"{config.path}: ied.name")
    for number, winding in enumerate(windings, 1):
        sv_id = winding.stream or "default"
        if not sv_id.isprintable() or len(sv_id) > MAX_SV_ID_LENGTH:
            raise InputError(
                f"{config.path}: transformer.windings[{number}].stream: an svID has at most "
                f"{MAX_SV_ID_LENGTH} characters, all printable. Copy it from `vied inspect`."
            )
    return system_document(config.transformer, config.protection, name)


def describe(config: Config) -> Description:
    if config.ied.scl:
        system = load_scl(config.resolve(config.ied.scl))
    else:
        system = System(replace(generated_document(config), source=str(config.path)))
    findings = Findings()
    name = choose_relay(system, config.ied.name)
    description = describe_relay(
        system, name, config.transformer, config.protection, findings, generated=not config.ied.scl
    )
    findings.raise_first_error(system.source)
    notes = tuple(f"{system.source}:{finding.line}: {finding.message}" for finding in findings.in_order())
    return replace(description, notes=notes)
