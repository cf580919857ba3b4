"""What both of our IEDs have around their logical nodes: a server, and a place on a network."""

from vied import __version__
from vied.scl.communication import DEFAULT_MAX_TIME_MS, DEFAULT_MIN_TIME_MS
from vied.scl.document import Element, attribute, children, parent_of
from vied.scl.icd.parts import MANUFACTURER
from vied.scl.icd.writer import add, add_connection, section
from vied.scl.model import Address

ACCESS_POINT = "AP1"


def add_ied(root: Element, name: str, ied_type: str, ld_inst: str) -> tuple[Element, Element]:
    """Its Services and its LDevice, both empty."""
    ied = add(root, "IED", name=name, type=ied_type, manufacturer=MANUFACTURER, configVersion=__version__)
    ied.attrib.update({"originalSclVersion": "2007", "originalSclRevision": "B", "originalSclRelease": "4"})
    services = add(ied, "Services", nameLength=64)
    server = add(add(ied, "AccessPoint", name=ACCESS_POINT), "Server")
    add(server, "Authentication")
    return services, add(server, "LDevice", inst=ld_inst)


def connect(root: Element, ied: str, network: str) -> Element:
    """A ConnectedAP, on a subnetwork that is made if need be."""
    communication = section(root, "Communication")
    found = next((e for e in children(communication, "SubNetwork") if attribute(e, "name") == network), None)
    subnetwork = add(communication, "SubNetwork", name=network, type="8-MMS") if found is None else found
    return add(subnetwork, "ConnectedAP", iedName=ied, apName=ACCESS_POINT)


def add_goose(ln0: Element, point: Element, name: str, address: Address) -> None:
    """A block that sends the data set of the same name."""
    add(ln0, "GSEControl", name=name, datSet=name, confRev=1, appID=f"{attribute(point, 'iedName')}_{name}")
    connection = add_connection(point, "GSE", attribute(parent_of(ln0), "inst"), name, address)
    add(connection, "MinTime", DEFAULT_MIN_TIME_MS, unit="s", multiplier="m")
    add(connection, "MaxTime", DEFAULT_MAX_TIME_MS, unit="s", multiplier="m")
