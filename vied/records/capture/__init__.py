"""Packet captures: read as Wireshark and tcpdump save them, in constant memory; written as pcap."""

from vied.records.capture.frames import Frames
from vied.records.capture.read import Capture, is_capture
from vied.records.capture.write import write_capture

__all__ = ["Capture", "Frames", "is_capture", "write_capture"]
