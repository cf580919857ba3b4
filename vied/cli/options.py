"""Options of the commands that use a network."""

from typing import Annotated

import typer

INTERFACE_HELP = "A network interface, or virtual:NAME for a link between local processes."
_PANEL = "Real time"

PriorityOption = Annotated[
    int | None,
    typer.Option(
        "--priority", min=1, max=99, help="Real-time (SCHED_FIFO) priority.", rich_help_panel=_PANEL
    ),
]
CpuOption = Annotated[
    int | None, typer.Option("--cpu", min=0, max=4095, help="Stay on this CPU.", rich_help_panel=_PANEL)
]
LockMemoryOption = Annotated[
    bool, typer.Option("--lock-memory", help="Keep memory from being paged out.", rich_help_panel=_PANEL)
]
