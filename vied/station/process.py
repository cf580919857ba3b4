"""The station process's services, from start to stop."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator
from typing import Any

from numpy.typing import NDArray

from vied.bridge.messages import Alarm, ApplySettings, Health, Ready, Setup, Start, receive, send
from vied.bridge.settings import load_groups
from vied.station.disk import DiskWatch
from vied.station.mms.service import MmsService
from vied.station.recorder import Recorder
from vied.station.state import LiveState

TICK_S = 0.02
GOODBYE_WITHIN_S = 2.0


async def serve(setup: Setup, start: Start, shared: NDArray[Any], channel: socket.socket) -> None:
    config, description = setup.config, setup.ied
    state = LiveState(config, description.ied.name, load_groups(config, description), shared)
    async with contextlib.AsyncExitStack() as services:
        log_disk = DiskWatch("event log", state.folder, state.alarms)
        services.callback(log_disk.attempt, state.log.save)
        if config.mqtt.host:
            await services.enter_async_context(_publishing(state))
        if start.restarts:
            state.health = start.health  # how it came about is in the log already
        recorder = Recorder(state, shared)
        mms = MmsService(state, description, recorder)
        port = await services.enter_async_context(mms.serving())
        web_url = None
        if config.web.enabled:
            from vied.station.web.server import serve_web

            web_url = await services.enter_async_context(serve_web(state))
        stop = await services.enter_async_context(_listening(channel, state))
        _note_start(state, start)
        send(channel, Ready(str(config.mms.address), port, web_url))

        while not stop.is_set():
            await asyncio.sleep(TICK_S)
            shared["heartbeats"] += 1
            state.poll()
            recorder.poll()
            mms.poll()
            while state.commands and send(channel, state.commands[0]):
                state.commands.popleft()
            if log_disk.may_try:
                log_disk.attempt(state.log.save)
        await recorder.finish()
        state.note("ied", "", "stopped")


def _note_start(state: LiveState, start: Start) -> None:
    if start.restarts:
        message = "the station process was restarted; MMS clients have lost their connections and reports"
        state.alarms.hold(Alarm("station_restarted", "", message, "warning"))
        # Its predecessor may have died between storing new settings and sending them.
        state.commands.append(ApplySettings(state.settings.protection))
    else:
        state.note("ied", "", f"started with setting group {state.settings.active}")
        for section, settings in state.settings.stored_changes.items():
            stored = ", ".join(f"{key} = {value}" for key, value in settings.items())
            state.note("setting", section, f"stored settings override the configuration: {section}: {stored}")
    state.take_health(start.health)


@contextlib.asynccontextmanager
async def _listening(channel: socket.socket, state: LiveState) -> AsyncIterator[asyncio.Event]:
    """Takes in health reports. The event is set when the protection process hangs up."""
    loop, stop = asyncio.get_running_loop(), asyncio.Event()

    def listen() -> None:
        message = receive(channel)
        if isinstance(message, Health):
            state.take_health(message)
        else:
            loop.remove_reader(channel)
            stop.set()

    loop.add_reader(channel, listen)
    try:
        yield stop
    finally:
        loop.remove_reader(channel)


@contextlib.asynccontextmanager
async def _publishing(state: LiveState) -> AsyncIterator[None]:
    from vied.station.mqtt import Publisher

    task = asyncio.create_task(Publisher(state).run())
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task], timeout=GOODBYE_WITHIN_S)
