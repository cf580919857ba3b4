"""An MMS client that takes the relay's reports during the test, as a station's would."""

from collections.abc import Sequence
from typing import Self

from vied.scl.model import Ied
from vied.station.mms.client import Client


class StationClient(Client):
    def __init__(self, host: str, port: int, relays: Sequence[Ied]) -> None:
        super().__init__(host, port)
        self._nodes = [node for relay in relays[:1] for node in relay.nodes()]

    def __enter__(self) -> Self:
        for reference, node in self._nodes:
            for block in node.reports:
                if block.data_set:
                    # The last instance is the least likely to belong to another client.
                    instance = f"{block.instances:02}" if block.indexed else ""
                    self.enable_reports(f"{reference}.{block.name}{instance}", block.buffered)
        return self

    def lost_samples(self) -> int:
        """Our own IED counts them in LSVS.LostSmp."""
        counters = [ref for ref, node in self._nodes if any(data.name == "LostSmp" for data in node.objects)]
        return sum(int(self.read(f"{reference}.LostSmp.stVal", "ST") or 0) for reference in counters)
