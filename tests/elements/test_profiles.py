import pytest

from vied.relay.elements import ELEMENTS
from vied.relay.settings import Protection

# Each paper's elements, and the settings that it states.
PAPERS = {
    "zacharias": {
        "87T": {"pickup_pu": 0.25 / 5, "second_harmonic_percent": 15, "harmonic_mode": "blocking"},
        "87NS": {"pickup_pu": 0.01, "operate_angle_deg": 60},
        "87V2": {"pickup_pu": 0.01, "slope_percent": 20, "hybrid": True},
    },
    "brncic": {
        "87T": {"discriminator": True, "waveform_blocking": True},
        "87U": {},
        "87NS": {"pickup_pu": 0.02, "operate_angle_deg": 60},
    },
    "fan": {
        "87T": {"pickup_pu": pytest.approx(10 / 251, rel=0.01), "slope1_percent": 20},
        "87Q": {"pickup_pu": pytest.approx(0.75 / 251, rel=0.01), "slope_percent": 20},
        "87DSE": {"delay_ms": 5},
    },
    "meshram": {"87T": {"harmonic_mode": "restraint"}, "87VR": {}, "87FR": {}},
}


@pytest.mark.parametrize("paper", PAPERS)
def test_a_profile_has_its_papers_elements_and_settings_alone(paper):
    protection = Protection.model_validate({"profile": paper})
    assert {e.name for e in ELEMENTS if protection.section(e.name).enabled} == set(PAPERS[paper])
    for name, stated in PAPERS[paper].items():
        settings = protection.section(name).model_dump()
        assert {key: settings[key] for key in stated} == stated
        assert not settings.get("supervised")
