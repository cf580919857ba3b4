"""Streams, trips and breakers from other vendors' SCL, and from a configuration."""

import numpy as np
import pytest

from tests.mu.offline import HV, MAC, decoded, packets
from tests.support import ROOT, shared
from vied.errors import InputError
from vied.lab.inspect import inspect_file
from vied.mu.bay import Bay
from vied.mu.session import Engineering
from vied.mu.trips import find_trips
from vied.records.capture import write_capture
from vied.sim.library import load_scenario

SEL = "sel_487e_nr_pcs221s_ed21.scd"


def plan_of(name, **options):
    return Engineering(scl=shared(f"scl/{name}"), **options).plan(load_scenario("turn-fault").transformer)


def windings(plan):
    return [[winding for winding, _ in output.wiring] for output in plan.outputs]


@pytest.mark.parametrize(
    ("name", "sv_ids"),
    [
        (SEL, ["XAT_242_M1_PhsMeas1", "XAT_242_M1_PhsMeas2"]),
        ("rapid61850_2mu_pdif_extrefs_ed1.scd", ["000MU0001", "000MU0101"]),
        ("mu_3x_12i8v_ed1.scd", [f"OMICRON_CMC_SV{n}" for n in (1, 2, 3)]),
        ("locamation_merging_unit_ed21.scd", ["MU0101"]),
    ],
)
def test_inspect_finds_the_streams_to_be_as_the_scl_describes(tmp_path, name, sv_ids):
    plan = plan_of(name)
    write_capture(
        tmp_path / "sent.pcap", packets(Bay(load_scenario("turn-fault"), plan, MAC, duration_s=0.2))
    )
    streams = inspect_file(tmp_path / "sent.pcap", scl=shared(f"scl/{name}")).report["streams"]
    assert [stream["sv_id"] for stream in streams] == sv_ids
    assert not [f for stream in streams for f in stream["findings"] if f["severity"] == "error"]


def test_streams_take_the_windings_in_order_and_a_lone_one_carries_them_all():
    assert windings(plan_of(SEL)) == [[0] * 8, [1] * 8]
    plan = plan_of(SEL, streams=["XAT_242_M1_PhsMeas2", "XAT_242_M1_PhsMeas1"])
    assert plan.notes[0] == "XAT_242_M1_PhsMeas2 carries winding 1"
    (lone,) = windings(plan_of("mu_3x_12i8v_ed1.scd", streams=["OMICRON_CMC_SV2"]))
    assert lone[::4] == [0, 1, 0, 0, 1]


def test_an_icd_without_addresses_gets_ours_and_says_so():
    plan = plan_of("mu_61869_9_4800_2asdu_ed2.icd", streams=["4003"])
    assert (plan.outputs[0].stream.sample_rate_hz, plan.outputs[0].stream.asdus_per_frame) == (4800, 2)
    assert "01-0C-CD-04-00-01" in plan.notes[0]


def test_the_trip_and_the_breakers_are_found_or_named():
    (trip,) = find_trips(plan_of("rapid61850_2mu_pdif_extrefs_ed1.scd").relay_goose)
    assert trip.name == "LE_IED_RECVMUnn/PDIF1.Op.general"
    plan = plan_of(SEL)
    assert [position.leaf.reference[-20:] for position in plan.positions] == [
        f"GOOUTXCBR{n}.Pos.stVal" for n in (1, 2)
    ]
    assert find_trips(plan.relay_goose) == []
    (named,) = find_trips(plan.relay_goose, ["psvggio1.ind63"])
    assert (named.position, named.quality_position) == ((2,), (3,))
    with pytest.raises(InputError, match=r"--trip PTRC1.Tr.*such as .*Ind64"):
        find_trips(plan.relay_goose, ["PTRC1.Tr"])


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("ge_f650_ed1.scd", {}, "describes no SV stream"),
        ("bhel_kema_sv_goose_ed21.scd", {}, r"scd:\d+: smv1 has no data set of currents"),
        ("openscd_later_binding_lsvs_ed21.scd", {}, "--ied.*SMV_Subscriber2"),
        (SEL, {"ied": "Nobody"}, "no IED 'Nobody'"),
        (SEL, {"streams": ["X"]}, "svID 'X'.*XAT_242_M1_PhsMeas1"),
    ],
)
def test_what_cannot_be_sent_is_refused_by_name(name, options, message):
    with pytest.raises(InputError, match=message):
        plan_of(name, **options)


def test_our_example_scd_gives_what_is_sent_without_one():
    transformer = load_scenario("turn-fault").transformer
    assert (
        Engineering(scl=ROOT / "scl/example.scd").plan(transformer).outputs
        == Engineering().plan(transformer).outputs
    )


def test_a_scenario_runs_on_the_configurations_transformer():
    engineering = Engineering(config=shared("transformer/kit.toml"))
    scenario = engineering.scenario("turn-fault", ())
    values = decoded(packets(Bay(scenario, engineering.plan(scenario.transformer), MAC, duration_s=0.1)), HV)[
        2
    ]
    rms = np.sqrt((values**2).mean(axis=0))
    assert (rms[0], rms[4]) == pytest.approx((0.7 * 16e3 / 115 / 3**0.5, 115e3 / 3**0.5), rel=0.03)
