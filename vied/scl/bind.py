"""Choosing the data that our IED's inputs are bound to."""

from vied.channels import CHANNEL_NAMES
from vied.errors import InputError
from vied.scl.findings import Findings
from vied.scl.inputs import GOOSE_INPUTS, goose_input, phase_set, usable
from vied.scl.model import SvBlock
from vied.scl.system import Source, System, choices


def channel_sources(
    system: System, block: SvBlock, winding: int, kind: str, number: int = 0
) -> dict[str, Source]:
    """A winding's currents or voltages from one set in a stream, by `intAddr`."""
    return {
        f"winding{winding + 1}.{CHANNEL_NAMES[ours]}": Source(
            block, channel.data_object, system.leaves_under(block, channel.data_object)
        )
        for ours, channel in phase_set(block, kind, number).items()
    }


def goose_source(system: System, name: str, reference: str) -> Source:
    """The first GOOSE block that carries `reference`."""
    if name not in GOOSE_INPUTS:
        raise InputError(f"there is no GOOSE input {name!r}. {choices(list(GOOSE_INPUTS))}")
    blocks = [block for reader in system.readers.values() for block in reader.goose]
    for block in sorted(blocks, key=lambda block: block.address is None):
        if leaves := system.leaves_under(block, reference):
            findings = Findings()
            source = Source(block, leaves[0].data_object, leaves)
            found = (
                goose_input(system, name, source, block.line, findings) if usable(block, findings) else None
            )
            findings.raise_first_error(system.source)
            assert found
            return Source(block, found.value.data_object, (found.value,))
    raise InputError(
        f"{system.source}: no GOOSE block sends {reference!r}. "
        "`vied scl show --json` lists what each one sends."
    )
