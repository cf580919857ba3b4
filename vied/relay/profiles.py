"""Named sets of settings. A configuration's own values go on top of its profile's."""

from typing import Any

PROFILES: dict[str, dict[str, dict[str, Any]]] = {"default": {}}
