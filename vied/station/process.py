"""The station process's services, from start to stop."""

import asyncio
import contextlib
import socket
from typing import Any

from numpy.typing import NDArray

from vied.bridge.messages import Health, Ready, Setup, receive, send
from vied.bridge.settings import SettingGroups, state_folder
from vied.station.state import LiveState

TICK_S = 0.02


async def serve(setup: Setup, restarts: int, shared: NDArray[Any], channel: socket.socket) -> None:
    config = setup.config
    state = LiveState(config, "VIED", SettingGroups(state_folder(config), [config.protection]), shared)
    stop = asyncio.Event()

    def listen() -> None:
        message = receive(channel)
        if isinstance(message, Health):
            state.take_health(message)
        else:
            stop.set()

    async with contextlib.AsyncExitStack() as services:
        asyncio.get_running_loop().add_reader(channel, listen)
        services.callback(asyncio.get_running_loop().remove_reader, channel)
        send(channel, Ready(str(config.mms.address), config.mms.port or 0))
        while not stop.is_set():
            shared["heartbeats"] += 1
            state.poll()
            await asyncio.sleep(TICK_S)
