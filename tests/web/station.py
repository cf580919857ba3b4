"""The live page's server in a thread, fed by the relay core with no link and no other process."""

import asyncio
import contextlib
import threading
import time
import urllib.error
import urllib.request

import numpy as np

from vied.bridge.layout import create_memory, map_memory
from vied.bridge.messages import Health
from vied.bridge.settings import SettingGroups
from vied.bridge.writer import share_sample
from vied.channels import CHANNELS, MAX_WINDINGS
from vied.config.load import Config
from vied.jit import compiled
from vied.relay.core import Relay, step
from vied.station.recorder import Recorder
from vied.station.state import LiveState
from vied.station.web.server import serve_web


def fetch(url, method="GET", **headers):
    """The status and the body."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, method=method, headers=headers), timeout=60) as response:
            return response.status, response.read()
    except urllib.error.HTTPError as refusal:
        return refusal.code, refusal.read()


@compiled
def _protect(shared, state, samples, times_ns):
    for n in range(len(samples)):
        share_sample(shared[0], state[0], samples[n], times_ns[n], step(state[0], samples[n]))


class Station:
    def __init__(self, transformer, folder, name="VIED", **web):
        tables = {"transformer": transformer, "records": {"folder": folder}, "web": {"port": 0, **web}}
        config = Config.model_validate(tables)
        self._shared = map_memory(create_memory())
        self.state = LiveState(config, name, SettingGroups(folder, [config.protection]), self._shared)
        self.health = Health()  # None for a protection process that has fallen silent
        self._recorder = Recorder(self.state, self._shared)
        self._time_ns = time.time_ns()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever)

    def __enter__(self):
        self._thread.start()
        self._ticker = asyncio.run_coroutine_threadsafe(self._tick(), self._loop)
        try:
            self.listen()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        self.close()
        self._ticker.cancel()
        self._run(self._recorder.finish())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()

    def listen(self):
        """A second time, on the same port."""
        self._server = contextlib.AsyncExitStack()
        self.url = self._run(self._server.enter_async_context(serve_web(self.state)))
        config = self.state.config
        web = config.web.model_copy(update={"port": int(self.url.rpartition(":")[2].strip("/"))})
        self.state.config = config.model_copy(update={"web": web})

    def close(self):
        self._run(self._server.aclose())

    def play(self, simulation):
        """Faster than real time. The meters then stand, as if the last samples went on arriving."""
        self._run(self._play(simulation))

    async def _play(self, simulation):
        config, rate_hz = self.state.config, simulation.sample_rate_hz
        relay = Relay(config.transformer, config.protection, rate_hz, (True, True, True))
        samples = np.full((len(simulation.samples), MAX_WINDINGS, CHANNELS), np.nan)
        samples[:, : simulation.samples.shape[1]] = simulation.samples
        times_ns = self._time_ns + np.arange(1, len(samples) + 1) * round(1e9 / rate_hz)
        self._time_ns = times_ns[-1]
        for first in range(0, len(samples), 100):
            _protect(self._shared, relay.state, samples[first : first + 100], times_ns[first : first + 100])
            self.state.poll()
            await asyncio.sleep(0)

    async def _tick(self):
        while True:
            if self.health:
                self.state.take_health(self.health)
            if written := int(self._shared["readings_written"][0]):
                readings = self._shared["readings"][0]
                readings[written % len(readings)] = readings[(written - 1) % len(readings)]
                self._shared["readings_written"] += 1
            self.state.poll()
            self._recorder.poll()
            await asyncio.sleep(0.05)

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()
