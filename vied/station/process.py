"""The station process's services, from start to stop."""

import asyncio
import socket
from typing import Any

from numpy.typing import NDArray

from vied.bridge.messages import Ready, Setup, receive, send

TICK_S = 0.02


async def serve(setup: Setup, restarts: int, shared: NDArray[Any], channel: socket.socket) -> None:
    stop = asyncio.Event()
    asyncio.get_running_loop().add_reader(channel, lambda: receive(channel) or stop.set())
    send(channel, Ready(str(setup.config.mms.address), setup.config.mms.port or 0))
    while not stop.is_set():
        shared["heartbeats"] += 1
        await asyncio.sleep(TICK_S)
