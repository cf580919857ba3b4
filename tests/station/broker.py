import json
import socket

from paho.mqtt import client as paho

from tests.station.rig import soon
from tests.support import program


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Broker:
    """It keeps the watcher's session on disk, so that the watcher misses nothing across a restart."""

    def __init__(self, start, folder, listener="", ied="T_1"):
        self._ied = ied
        self.port, self.open_port, self._start, self.seen = free_port(), free_port(), start, []
        self._conf = folder / "mosquitto.conf"
        self._conf.write_text(
            f"user root\nper_listener_settings true\npersistence true\npersistence_location {folder}/\n"
            f"listener {self.open_port} 127.0.0.1\nallow_anonymous true\n"
            f"listener {self.port} 127.0.0.1\n{listener or 'allow_anonymous true'}\n"
        )

    def start(self):
        self.process = self._start(program("mosquitto"), "-c", self._conf)
        self.process.wait_for("running")
        subscribed = []
        self._watcher = paho.Client(paho.CallbackAPIVersion.VERSION2, "watcher", clean_session=False)
        self._watcher.on_message = lambda _, __, m: self.seen.append((m.topic, json.loads(m.payload)))
        self._watcher.on_subscribe = lambda *_: subscribed.append(True)
        self._watcher.connect("127.0.0.1", self.open_port)
        self._watcher.subscribe("#", qos=1)
        self._watcher.loop_start()
        soon(lambda: subscribed)

    def stop(self):
        self._watcher.disconnect()
        self._watcher.loop_stop()
        self.process.stop()

    def payloads(self, topic):
        return [payload for name, payload in list(self.seen) if name == f"vied/{self._ied}/{topic}"]

    def messages(self, kind):
        return [event["message"] for event in self.payloads("events") if event["kind"] == kind]
