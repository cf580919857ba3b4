"""The running IED follows its file: a vendor's SCD, bound and then edited as a user would."""

import pytest
from open61850.mms import MmsClient, discover

from tests.network import wait_until
from tests.scl.files import CONFIG, edited, with_attributes
from tests.support import shared
from vied.link import open_link
from vied.relay.settings import Protection
from vied.scl.bind import Binding, bind
from vied.scl.system import load_scl
from vied.station.mms.client import read_value
from vied.wire.goose import decode_goose

BACKUP = """
<DataSet name="Backup">
  <FCDA ldInst="PROT" lnClass="PTRC" lnInst="1" doName="Tr" daName="phsB" fc="ST"/>
</DataSet>
<ReportControl name="Station" datSet="Backup" rptID="to SCADA" confRev="3" bufTime="50" indexed="false">
  <OptFields/>
</ReportControl>
<GSEControl name="Backup" datSet="Backup" confRev="7" appID="backup"/>
"""
ADDRESS = """
<GSE ldInst="PROT" cbName="Backup"><Address>
  <P type="MAC-Address">01-0C-CD-01-01-FF</P><P type="APPID">0123</P><P type="VLAN-ID">020</P>
</Address></GSE>
"""


@pytest.fixture
def config(tmp_path):
    system = load_scl(shared("scl/sel_487e_nr_pcs221s_ed21.scd"))
    bind(system, Binding("T1MAIN", ["XAT_242_M1_PhsMeas1", "XAT_242_M1_PhsMeas2"]), None, Protection())
    settings, address = '<SettingControl numOfSGs="4" actSG="1"/>', '<GSE ldInst="PROT" cbName="Trip"'
    text = edited(
        (settings, BACKUP + settings), (address, ADDRESS + address), text=system.document.to_bytes().decode()
    )
    text = with_attributes({"//s:IED[@name='T1MAIN']//s:LDevice": {"ldName": "Trafo1"}}, text)
    (tmp_path / "bay.scd").write_text(text, encoding="utf-8")
    (tmp_path / "relay.toml").write_text(CONFIG + '[ied]\nscl = "bay.scd"\n[records]\nfolder = "state"\n')
    return tmp_path / "relay.toml"


def test_a_renamed_ied_trips_on_the_vendors_streams_by_an_added_block(config, veth, start):
    ied = start("vied", "run", config, "--interface", veth.far, "--mms-port", 0)
    port = int(ied.wait_for("ready: T1MAIN").split("port ")[1])
    with open_link(veth.near, sv=False) as link:

        def backup_trip():
            while received := link.receive():
                message = decode_goose(received.frame)
                if message.block.go_id == "backup" and message.values == (True,):
                    return message.block
            return None

        start("vied", "publish", "terminal-fault", "--config", config, "--interface", veth.near)
        block = wait_until(backup_trip)
    assert (block.gocb_ref, block.dat_set, block.conf_rev) == (
        "Trafo1/LLN0$GO$Backup",
        "Trafo1/LLN0$Backup",
        7,
    )
    assert (block.address.mac.hex(), block.address.app_id, block.address.vlan_id) == (
        "010ccd0101ff",
        0x123,
        32,
    )

    with MmsClient.connect("127.0.0.1", port) as client:
        items = discover(client).logical_devices["Trafo1"].logical_nodes["LLN0"].items
    assert {"RP$Station", "GO$Backup"} <= set(items)
    assert read_value("127.0.0.1", port, "Trafo1/LLN0.Station.BufTm", "RP") == 50
