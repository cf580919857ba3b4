"""The live page, with `/healthz` and `/metrics`."""

from pydantic import Field, IPvAnyAddress, field_validator

from vied.tomlfile import Table

DEFAULT_PORT = 8850


class Web(Table):
    enabled: bool = False
    address: IPvAnyAddress = Field(default="127.0.0.1", validate_default=True)
    port: int = Field(default=DEFAULT_PORT, ge=0, le=65535)  # 0 takes any free one

    @field_validator("address", mode="before")
    @classmethod
    def _localhost(cls, address: object) -> object:
        return "127.0.0.1" if str(address).lower() == "localhost" else address
