import pytest

from tests.station.rig import Rig, configure


@pytest.fixture(scope="package")
def rig(tmp_path_factory):
    """One station process for most tests. Each leaves it as it found it."""
    with Rig(configure(tmp_path_factory.mktemp("station"), records="post_trigger_s = 0.1")) as running:
        yield running


@pytest.fixture
def client(rig):
    with rig.client() as connected:
        yield connected
