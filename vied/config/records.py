"""Disturbance records, the event log and stored settings."""

from pathlib import Path

from pydantic import Field

from vied.tomlfile import Table


class Records(Table):
    folder: Path | None = None
    pre_trigger_s: float = Field(
        default=1, ge=0.5, le=3
    )  # a replay needs this history to decide as the IED did
    post_trigger_s: float = Field(default=0.5, ge=0.1, le=2)
    max_records: int = Field(default=100, ge=1, le=10_000)
    max_megabytes: float = Field(default=200, ge=1)
