"""The MMS server."""

from ipaddress import IPv4Address, IPv4Network
from pathlib import Path

from pydantic import Field, field_validator

from vied.tomlfile import Table


class ServerTls(Table):
    certificate: Path
    key: Path
    client_ca: Path | None = None  # with it, clients need a certificate that it signed


class Mms(Table):
    address: IPv4Address = IPv4Address("127.0.0.1")
    port: int | None = Field(default=None, ge=0, le=65535)  # 0 takes any free one
    allow_writes_from: tuple[IPv4Network, ...] = ()
    password_file: Path | None = None
    tls: ServerTls | None = None

    @field_validator("address", mode="before")
    @classmethod
    def _localhost(cls, address: object) -> object:
        return "127.0.0.1" if str(address).lower() == "localhost" else address
