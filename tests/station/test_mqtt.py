"""MQTT against a real Mosquitto, read with paho's plain client."""

import asyncio
import contextlib
import json
import socket

import pytest
from paho.mqtt import client as paho

from tests.station.certificates import make_certificates
from tests.station.rig import PATIENCE_S, configure, soon
from tests.support import program
from vied.bridge.layout import create_memory, map_memory
from vied.bridge.settings import SettingGroups
from vied.errors import InputError
from vied.station.mqtt import Publisher
from vied.station.state import LiveState

PASSWORD = "pässword 1"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Broker:
    """It keeps the watcher's session on disk, so that the watcher misses nothing across a restart."""

    def __init__(self, start, folder, listener=""):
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
        return [payload for name, payload in list(self.seen) if name == f"vied/T_1/{topic}"]

    def messages(self, kind):
        return [event["message"] for event in self.payloads("events") if event["kind"] == kind]


def live_state(folder, mqtt):
    config = configure(folder, f'[mqtt]\nhost = "localhost"\n{mqtt}')
    return LiveState(config, "T#1", SettingGroups(folder, [config.protection]), map_memory(create_memory()))


@contextlib.asynccontextmanager
async def publishing(state):
    task = asyncio.create_task(Publisher(state).run())
    yield
    task.cancel()
    await asyncio.wait([task])


async def until(condition):
    async with asyncio.timeout(PATIENCE_S):
        while not condition():
            await asyncio.sleep(0.02)


def alarms(state):
    return {alarm.code for alarm in state.alarms}


def test_events_queue_while_the_broker_is_away(start, tmp_path):
    broker = Broker(start, tmp_path)
    state = live_state(tmp_path, f"port = {broker.port}\nqueue_events = 10\ninterval_s = 0.05")

    async def story():
        broker.start()
        async with publishing(state):
            state.note("control", "", "first")
            await until(lambda: broker.messages("control") and broker.payloads("measurements"))
            broker.stop()
            await until(lambda: alarms(state) == {"mqtt_disconnected"})
            for n in range(30):
                state.note("control", "", str(n))
            assert alarms(state) == {"mqtt_disconnected", "mqtt_events_lost"}
            await asyncio.to_thread(broker.start)
            await until(lambda: not alarms(state) and len(broker.messages("alarm")) == 2)
            await until(lambda: broker.payloads("health")[-1]["health"] == "ok")
        await until(lambda: broker.payloads("online")[-1] is False)
        broker.stop()

    asyncio.run(story())
    # The newest ten are kept, and one of them says that the broker is back.
    assert broker.messages("control") == ["first", *map(str, range(21, 30))]
    assert broker.payloads("status")[0]["elements"]["87T"]["blocked"] == "no current samples"
    assert broker.payloads("measurements")[0]["windings"][1]["IA"] is None


def test_tls_and_credentials(start, tmp_path):
    make_certificates(tmp_path)
    users = tmp_path / "users"
    assert start(program("mosquitto_passwd"), "-b", "-c", users, "relay", PASSWORD).wait() == 0
    files = f"cafile {tmp_path}/ca.pem\ncertfile {tmp_path}/server.pem\nkeyfile {tmp_path}/server.key"
    broker = Broker(start, tmp_path, f"password_file {users}\nrequire_certificate true\n{files}")
    broker.start()

    async def connects(password=PASSWORD, ca="ca.pem"):
        (tmp_path / "secret").write_bytes(f"{password}\r\n".encode("utf-8-sig"))
        state = live_state(
            tmp_path,
            f'port = {broker.port}\nusername = "relay"\npassword_file = "secret"\n'
            f'tls = true\nca = "{ca}"\ncertificate = "client.pem"\nkey = "client.key"',
        )
        async with publishing(state):
            await until(lambda: alarms(state) or broker.payloads("health"))
        assert password not in str(state.log.recent)
        return not alarms(state)

    assert not asyncio.run(connects(password="not the one"))
    assert not asyncio.run(connects(ca="stranger.pem"))
    assert asyncio.run(connects())
    broker.stop()


@pytest.mark.parametrize(
    ("mqtt", "message"),
    [
        ('topic = "bay/#"', "cannot hold"),
        ('password_file = "secret"', "add username"),
        ('username = "a"\npassword_file = "absent"', "absent: No such file"),
        ('ca = "ied.toml"', "add tls = true"),
        ('tls = true\nca = "ied.toml"', "Name a CA certificate"),
        ('tls = true\ncertificate = "ied.toml"', "unencrypted key"),
    ],
)
def test_bad_options_get_a_remedy(tmp_path, mqtt, message):
    with pytest.raises(InputError, match=message):
        Publisher(live_state(tmp_path, mqtt))
