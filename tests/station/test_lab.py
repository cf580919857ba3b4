"""`vied run` on a station bus of its own: access rules, tshark's verdict, and what can go wrong in a lab."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import py61850
import pytest
from open61850.ber import decode_tlv, encode_tlv, iter_tlvs
from open61850.data import BoolData, UIntData
from open61850.mms import (
    MmsError,
    association,
    discover,
    operate,
    pdu,
    select_active_sg,
    select_edit_sg,
    to_object_name,
)
from py61850.osi import acse

from tests.network import inside, private_network, processes
from tests.station.rig import PATIENCE_S, TRANSFORMER, Client, Ied, configure, plain, soon
from tests.station.test_controls import DEVICE, edit, refusal
from tests.station.test_records import replayed
from tests.support import VIED, program
from vied.records.comtrade import read_comtrade

SERVER, OPERATOR, VISITOR = "192.0.2.1", "192.0.2.2", "192.0.2.3"
PASSWORD = "open sesame"
SOCKETS = "import socket as s; made = [s.socket() for _ in range(200)]; " + (
    "s.send_fds(s.socket(fileno=0), [b'.'], [one.fileno() for one in made])"
)


class Lab(Ied):
    """The IED listens on the standard port, keeps its records on a disk of 4 MB, and has no broker."""

    def __init__(self, network, start, folder):
        (folder / "secret").write_text(PASSWORD)
        (folder / "state").mkdir()
        mms = f'address = "{SERVER}"\nallow_writes_from = ["{OPERATOR}"]\npassword_file = "secret"'
        super().__init__(configure(folder, '[mqtt]\nhost = "127.0.0.1"', mms, "post_trigger_s = 0.1"))
        self.network, self.start, self.source, self.password = network, start, OPERATOR, PASSWORD
        for address in (SERVER, OPERATOR, VISITOR):
            subprocess.run(inside(network, "ip", "address", "add", address, "dev", "vied2"), check=True)
        script = f'mount -t tmpfs -o size=4m small {self.folder} && exec "$@"'
        command = [*VIED, "run", self.config.path, "--interface", "vied1"]
        self.process = start(*inside(network, "unshare", "--mount", "sh", "-c", script, "sh", *command))
        self.process.wait_for("ready")
        self.folder = Path(f"/proc/{self.process.pid}/root{self.folder}")
        ours, theirs = socket.socketpair()
        with ours, theirs:
            subprocess.run(inside(network, sys.executable, "-Sc", SOCKETS), stdin=theirs, check=True)
            self.sockets = [socket.socket(fileno=number) for number in socket.recv_fds(ours, 1, 200)[1]]

    def connect(self, address=(SERVER, 102), timeout=PATIENCE_S):
        """Stands in for `socket.create_connection`, with a socket that was made in the namespace."""
        connection = self.sockets.pop()
        connection.settimeout(timeout)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**14)
        connection.bind((self.source, 0))
        connection.connect(address)
        return connection

    def with_password(self, make_request):
        """None of the clients can send a password, so it is added to their ACSE request."""

        def make(*arguments):
            fields = [
                encode_tlv(f.tag, f.value) for f in iter_tlvs(decode_tlv(make_request(*arguments)).value)
            ]
            if self.password is not None:
                value = encode_tlv(0xAC, encode_tlv(0x80, self.password.encode()))
                fields.insert(-1, bytes.fromhex("8a020780 8b03520301") + value)
            return encode_tlv(0x60, b"".join(fields))

        return make

    def client(self, source=OPERATOR, password=PASSWORD):
        self.source, self.password = source, password
        return Client.connect(SERVER, timeout=PATIENCE_S)

    def trips(self, meanwhile=lambda: None):
        """Whether a merging unit that plays a fault gets a trip GOOSE."""
        scenario = self.config.path.with_name("fault.toml")
        fault = '[[events]]\nkind = "turn_fault"\nat_s = 0.5\nwinding = 2\npercent = 20\n'
        scenario.write_text(f"duration_s = 1\n{TRANSFORMER}{fault}")
        options = ("--config", self.config.path, "--interface", self.network.interface("vied0"), "--json")
        publisher = self.start("vied", "publish", scenario, *options)
        publisher.wait_for("publishing")
        meanwhile()
        assert publisher.wait() == 0, publisher.stderr
        return "trip" in [event["event"] for event in json.loads(publisher.stdout)["events"]]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with private_network() as network, processes() as start, pytest.MonkeyPatch.context() as patch:
        made = Lab(network, start, tmp_path_factory.mktemp("lab"))
        patch.setattr(socket, "create_connection", made.connect)
        patch.setattr(association, "aarq", made.with_password(association.aarq))
        patch.setattr(acse, "build_aarq", made.with_password(acse.build_aarq))
        yield made
        print(made.process.stderr)  # pytest shows it after a failure
        for unused in made.sockets:
            unused.close()


def test_a_password_is_needed_and_never_logged(lab):
    for wrong in (None, "", "open", PASSWORD + "!"):
        with pytest.raises(MmsError):
            lab.client(password=wrong)
    lab.client().close()
    soon(lambda: lab.alarms("mms_password_refused"))
    assert "sesame" not in f"{lab.events()}{lab.process.stdout}{lab.process.stderr}"


def test_an_unlisted_client_may_only_look(lab):
    buffered = lab.report_block(lab.of("trip"), buffered=True)
    with lab.client(VISITOR) as visitor:
        reports = visitor.subscribe(
            lab.report_block(lab.of("currents", 0), False), general_interrogation=True
        )
        soon(lambda: reports)
        for control, value in (
            ("mode", 5),
            ("simulation", True),
            ("reset_trip", True),
            ("trigger_record", True),
        ):
            assert refusal(visitor, lab.of(control), value) == "no-access-authority"
        for attempt in (
            lambda: select_active_sg(visitor, DEVICE, 2),
            lambda: select_edit_sg(visitor, DEVICE, 2),
            lambda: visitor.write(f"{lab.description.trip_goose.reference}$GoEna", BoolData(False)),
            lambda: visitor.write(f"{buffered}$PurgeBuf", BoolData(True)),
            lambda: visitor.write(f"{lab.of('currents', 0)}.phsA.db[CF]", UIntData(1)),
            lambda: visitor.define_data_set(f"{DEVICE}/LLN0$Mine", [f"{lab.of('trip')}[ST]"]),
        ):
            with pytest.raises(MmsError):
                attempt()
        assert visitor.get(lab.of("mode") + ".stVal") == 1
    soon(lambda: lab.alarms("mms_write_refused"))


def test_failures_leave_protection_tripping_raise_alarms_and_clear(lab):
    """All at once: five idle sockets, a frozen client, a dead broker and a full disk. Then a kill."""
    filler = lab.folder / "filler"
    with pytest.raises(OSError, match="No space"):
        filler.write_bytes(bytes(5 * 2**20))
    idle = [lab.connect() for _ in range(5)]
    frozen = lab.client()
    frozen.add_report_listener(lambda report: frozen.wait_closed())
    frozen.subscribe(lab.report_block(lab.of("currents", 0), buffered=False), intg_pd_ms=20)

    with lab.client() as client:
        edit(lab, client, 2, "87T", pickup_pu=0.25)
        reports = client.subscribe(lab.report_block(lab.of("trip"), buffered=True), purge_buf=True)
        assert lab.trips()
        shown = (lab.of("trip"), lab.of("receiving", "HV"))
        soon(lambda: all(len(client.entries(reports, member)) >= 2 for member in shown))
        for member in shown:
            assert [plain(entry.value)[0] for entry in client.entries(reports, member)][:2] == [True, False]
        assert client.get(lab.of("record_number") + ".stVal") == 0
        assert [connection.recv(1) for connection in idle] == [b""] * 5
        filler.unlink()
        soon(lambda: client.get(lab.of("record_number") + ".stVal"))
    soon(lambda: lab.alarms("mms_client_frozen") and (lab.folder / "settings.json").exists())
    frozen.close()
    soon(lambda: 0 < sum(lab.alarms("disk_failure")) == len(lab.alarms("disk_failure")) / 2)
    assert lab.events("trip")[0]["message"] in lab.process.stderr

    assert lab.alarms("mqtt_disconnected") == [True]
    lab.start(*inside(lab.network, "mosquitto"))
    soon(lambda: lab.alarms("mqtt_disconnected") == lab.alarms("mms_client_frozen") == [True, False])

    children = Path(f"/proc/{lab.process.pid}/task/{lab.process.pid}/children").read_text().split()
    (station,) = map(int, children)
    assert lab.trips(meanwhile=lambda: os.kill(station, signal.SIGKILL))
    soon(lambda: lab.alarms("station_restarted"))
    soon(lambda: len(lab.events("record")) == sum(event["active"] for event in lab.events("trip")) >= 2)

    for path in lab.folder.glob("files/COMTRADE/*.cfg"):
        decision = (path.stem.rpartition("_")[2], pytest.approx(read_comtrade(path).trigger_s, abs=1e-5))
        assert replayed(path, lab.config) == decision


def test_tshark_finds_nothing_malformed(lab, tmp_path):
    capture = tmp_path / "mms.pcapng"
    dumpcap = lab.start(*inside(lab.network, "dumpcap", "-i", "lo", "-f", "tcp port 102", "-w", capture))
    dumpcap.wait_for("File:")
    with lab.client() as client:
        discover(client, types=True)
        client.read_many([f"{name}" for name, _ in lab.description.ied.nodes()][:8])
        client.define_data_set(f"{DEVICE}/LLN0$Mine", [f"{lab.of('trip')}[ST]"])
        client.request(
            encode_tlv(0xAD, encode_tlv(0xA1, pdu.encode_object_name(to_object_name(f"{DEVICE}/LLN0$Mine"))))
        )
        for member, buffered in ((lab.of("currents", 0), False), (lab.of("trip"), True)):
            reports = client.subscribe(lab.report_block(member, buffered, 2), general_interrogation=True)
            soon(lambda: reports)  # noqa: B023
        operate(client, lab.of("mode"), 1)
        refusal(client, lab.of("mode"), 9)
        edit(lab, client, 2, "87T", pickup_pu=0.3)
        client.read(lab.description.trip_goose.reference)
        (lab.folder / "files" / "COMTRADE").mkdir(parents=True, exist_ok=True)
        (lab.folder / "files" / "COMTRADE" / "large.dat").write_bytes(bytes(100_000))
        with py61850.FileTransfer(SERVER, timeout=PATIENCE_S) as files:
            assert len(files.get_file(files.search_files("large.dat")[0].name)) == 100_000
        client.request(encode_tlv(0x82))  # identify
    soon(lambda: capture.read_bytes().count(b"\x80\x04vied"))
    dumpcap.stop()

    fields = ("mms.confirmedServiceResponse", "mms.unconfirmedService", "_ws.malformed")
    command = [program("tshark"), "-r", capture, "-Tfields", "-Eoccurrence=f", *(f"-e{f}" for f in fields)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    answers, reports, malformed = (
        set(column) - {""} for column in zip(*(line.split("\t") for line in lines), strict=True)
    )
    assert set(map(int, answers)) == {1, 2, 4, 5, 6, 11, 12, 13, 72, 73, 74, 77}
    assert (reports, malformed) == ({"0"}, set())


def test_the_minimal_configuration_runs_without_privileges_from_a_read_only_folder(
    network, start, virtual, tmp_path
):
    folder = tmp_path / "read-only"
    folder.mkdir()
    (folder / "ied.toml").write_text(TRANSFORMER)
    folder.chmod(0o555)
    unprivileged = (program("setpriv"), "--bounding-set=-all", "--inh-caps=-all")
    command = inside(network, *unprivileged, *VIED, "run", "ied.toml", "--interface", virtual.far)
    ied = start(
        *command, cwd=folder, env=os.environ | {"XDG_STATE_HOME": str(folder), "TMPDIR": str(tmp_path)}
    )
    assert ied.wait_for("ready").endswith("MMS on 127.0.0.1 port 10102")
    assert ied.stop() == 0
    assert '"stopped"' in next(tmp_path.glob("vied-*/ied-*/events.jsonl")).read_text()
    assert "cannot write" not in ied.stderr
