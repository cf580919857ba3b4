import pytest
from scapy.layers.l2 import Dot1Q, Ether
from scapy.packet import Raw
from scapy.utils import rdpcap, wrpcap

from tests.records.cases import tshark
from tests.support import shared
from vied.lab.scapy_layers import ASDU, GOOSE, HSR, SV, Bits, Timestamp, Unsigned

ETHER = Ether(src="02:00:00:00:00:01", dst="01:0c:cd:04:00:01")


def test_tshark_reads_what_a_script_builds(tmp_path):
    asdus = [
        ASDU(svID="M" * 200, smpCnt=n, smpRate=80, samples=[(-5, 0), (7, 0x2000)]) for n in (40000, 40001)
    ]
    data = [True, (Unsigned(200), Bits("10")), 1.5]
    frames = [
        ETHER / Dot1Q(vlan=5) / HSR(sequence=9) / SV(appid=0x4001, asdus=asdus),
        ETHER / GOOSE(stNum=2**31, simulated=1, t=Timestamp(10**18), allData=data),
    ]
    wrpcap(str(tmp_path / "built.pcap"), frames)
    fields = ("sv.noASDU", "sv.smpCnt", "sv.meas_value", "sv.length", "hsr.lsdu_size", "goose.stNum")
    sv, goose = tshark(
        tmp_path / "built.pcap", *fields, "goose.unsigned", "goose.numDatSetEntries", "_ws.malformed"
    )
    size = len(frames[0][SV])
    assert sv[:5] == [["2"], ["40000", "40001"], ["-5", "7"] * 2, [str(size)], [str(size + 6)]]
    assert goose[5:8] == [[str(2**31)], ["200"], ["3"]]
    assert not sv[-1] and not goose[-1]
    assert Ether(bytes(frames[0]))[ASDU].svID == "M" * 200
    assert Ether(bytes(frames[1])).allData == data


@pytest.mark.parametrize(
    ("name", "layer", "field", "value"),
    [
        ("sv/mu_60hz_80spc_vlan1_derived_q.pcap", ASDU, "svID", "4001"),
        ("sv/prp_trailer_single_frame.pcap", ASDU, "svID", "RSB4MU0101"),
        ("goose/ge_d60_and_pigo.pcap", GOOSE, "gocbRef", "PIGO/LLN0$GO$gocb0"),
        ("goose/sw_abb_style_state_changes.pcap", GOOSE, "numDatSetEntries", 12),
    ],
)
def test_real_frames_are_dissected_and_built_again_the_same(name, layer, field, value):
    frame = rdpcap(str(shared(name)), count=1)[0]
    assert frame[layer].getfieldval(field) == value
    frame.clear_cache()
    assert bytes(frame) == frame.original


def test_a_faulty_senders_frame_is_kept_until_it_is_changed():
    frame = rdpcap(str(shared("sv/sw_60hz_3streams_2asdu_bad_length.pcapng")), count=1)[0]
    assert bytes(frame) == frame.original
    frame[SV].asdus[1].smpCnt = 77
    assert Ether(bytes(frame))[SV].asdus[1].smpCnt == 77


def test_a_sample_can_be_changed_in_place():
    frame = Ether(bytes(ETHER / SV(asdus=[ASDU()])))
    frame[ASDU].samples[2] = (123, 1)
    assert Ether(bytes(frame))[ASDU].samples[2] == (123, 1)
    assert "svID      = 'MU0101'" in frame.show(dump=True)


def test_bytes_go_out_as_they_are():
    assert b"\x83\x01\x07" in bytes(ASDU(confRev=b"\x07"))


def test_a_broken_frame_stays_raw():
    assert isinstance(Ether(bytes(ETHER / SV(asdus=[ASDU()]))[:-9]).payload, Raw)
