"""A private network: veth pairs in a namespace of their own, made without root.

A socket stays in the namespace in which it was made. So a process can use `private:NETWORK/INTERFACE` while
its TCP servers, and its right to real-time priority, remain those of the user's own machine.
"""

import secrets
import socket
import subprocess
import sys
from pathlib import Path
from typing import Self

from vied.errors import InputError

# Each pair is one cable: vied0 to vied1, and vied2 to vied3 for the second LAN of PRP.
INTERFACES = ("vied0", "vied1", "vied2", "vied3")
_ANSWER_WITHIN_S = 30


class NamespacesRefusedError(Exception):
    """This system does not let the user make a network namespace with veth pairs."""


class PrivateNetwork:
    def __init__(self) -> None:
        self._name = secrets.token_hex(6)
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
            listener.bind(_address(self._name))
            listener.listen()
            script = Path(__file__).with_name("keeper.py")
            self._keeper = subprocess.Popen(
                [sys.executable, "-I", "-S", script, str(listener.fileno()), *INTERFACES],
                pass_fds=[listener.fileno()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                process_group=0,
            )
        assert self._keeper.stdout
        answer = self._keeper.stdout.readline().strip()
        if not answer.startswith("ready"):
            self.close()
            raise NamespacesRefusedError(answer or "its process was ended")
        self._own_users = answer != "ready"

    def interface(self, name: str) -> str:
        """What `--interface` takes, from outside the namespace, for one of `INTERFACES`."""
        return f"private:{self._name}/{name}"

    @property
    def enter(self) -> list[str]:
        """The start of a command line that runs a program such as tshark inside the namespace."""
        users = ["--user", "--preserve-credentials"] if self._own_users else []
        return ["nsenter", "--target", str(self._keeper.pid), *users, "--net"]

    def close(self) -> None:
        with self._keeper:  # closes its pipes and waits
            self._keeper.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def private_socket(network: str) -> socket.socket:
    try:
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as keeper:
            keeper.settimeout(_ANSWER_WITHIN_S)
            keeper.connect(_address(network))
            (descriptor,) = socket.recv_fds(keeper, 1, 1)[1]
    except (OSError, ValueError):
        raise InputError(
            f"private:{network}: you have no such private network. It ends with the command that made it."
        ) from None
    packets = socket.socket(fileno=descriptor)
    packets.set_inheritable(False)
    return packets


def _address(network: str) -> str:
    return f"\0vied-network-{network}"
