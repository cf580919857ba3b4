"""The process that holds a private network namespace, and hands out raw sockets inside it.

It runs as a script on the standard library alone, so that it starts at once and has no threads, which
unshare(2) forbids. It ends when its standard input closes.
"""

import contextlib
import ctypes
import fcntl
import os
import select
import socket
import struct
import sys
import time

_NEW_USER, _NEW_NET = 0x10000000, 0x40000000
_RTM_NEWLINK = 16
_REQUEST_WITH_ACK, _CREATE = 0x5, 0x400
_IFNAME, _LINKINFO, _INFO_KIND, _INFO_DATA, _VETH_PEER = 3, 18, 1, 2, 1
_IFF_UP, _IFF_RUNNING, _SIOCGIFFLAGS = 0x1, 0x40, 0x8913


def main(listener_fd: str, *interfaces: str) -> None:
    listener = socket.socket(fileno=int(listener_fd))
    try:
        own_users = _unshare()
        _wire(interfaces)
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0).close()
    except OSError as error:
        print(error.strerror, flush=True)
        return
    print("ready with users" if own_users else "ready", flush=True)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with contextlib.suppress(OSError), listener.accept()[0] as client:
            _, uid, _ = struct.unpack("3i", client.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))
            if uid == os.geteuid():
                with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as packets:
                    socket.send_fds(client, [b"."], [packets.fileno()])


def _unshare() -> bool:
    """Return whether it took a user namespace."""
    libc = ctypes.CDLL(None, use_errno=True)
    uid, gid = os.geteuid(), os.getegid()
    if libc.unshare(_NEW_NET) == 0:
        return False
    if libc.unshare(_NEW_USER | _NEW_NET) != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    for name, text in (("setgroups", "deny"), ("uid_map", f"0 {uid} 1"), ("gid_map", f"0 {gid} 1")):
        _write(f"/proc/self/{name}", text)
    return True


def _wire(interfaces: tuple[str, ...]) -> None:
    with contextlib.suppress(OSError):  # only to keep neighbour discovery out of captures
        _write("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1")
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as kernel:
        for near, far in zip(interfaces[::2], interfaces[1::2], strict=True):
            peer = _attribute(_INFO_DATA, _attribute(_VETH_PEER, _link(far, 0)))
            veth = _attribute(_LINKINFO, _attribute(_INFO_KIND, b"veth") + peer)
            _request(kernel, _CREATE, _link(near, 0) + veth)
        for name in (*interfaces, "lo"):
            _request(kernel, 0, _link(name, _IFF_UP))
        # The carrier comes up a little later, and frames sent before then vanish.
        for name in interfaces:
            while not _flags(kernel, name) & _IFF_RUNNING:
                time.sleep(0.002)
            _request(kernel, 0, _link(name, _IFF_UP))  # returns once the kernel has finished that work


def _link(name: str, flags: int) -> bytes:
    return struct.pack("BxHiII", 0, 0, 0, flags, flags) + _attribute(_IFNAME, name.encode() + b"\0")


def _attribute(kind: int, value: bytes) -> bytes:
    return struct.pack("HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)


def _request(kernel: socket.socket, flags: int, body: bytes) -> None:
    kernel.send(struct.pack("IHHII", 16 + len(body), _RTM_NEWLINK, _REQUEST_WITH_ACK | flags, 0, 0) + body)
    if error := -struct.unpack_from("i", kernel.recv(4096), 16)[0]:
        raise OSError(error, f"no veth pair: {os.strerror(error)}")


def _flags(kernel: socket.socket, name: str) -> int:
    answer = fcntl.ioctl(kernel, _SIOCGIFFLAGS, struct.pack("16s24x", name.encode()))
    return int(struct.unpack_from("H", answer, 16)[0])


def _write(path: str, text: str) -> None:
    file = os.open(path, os.O_WRONLY)
    try:
        os.write(file, text.encode())
    finally:
        os.close(file)


if __name__ == "__main__":
    main(*sys.argv[1:])
