"""The shipped campaigns."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vied.lab.campaign.cases import Campaign

# Each is a module of this package with a `CAMPAIGN`. They load on demand, so that `--help` is instant.
NAMES = ("security", "dependability", "sensitivity", "characteristic", "thesis", "fan", "brncic")


def shipped(name: str) -> "Campaign":
    campaign: Campaign = importlib.import_module(f"{__package__}.{name}").CAMPAIGN
    return campaign
