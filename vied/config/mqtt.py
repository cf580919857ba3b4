"""Publishing to an MQTT broker."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from vied.tomlfile import Table


class Mqtt(Table):
    host: str | None = Field(default=None, min_length=1)  # off without one
    port: int | None = Field(default=None, ge=1, le=65535)
    topic: str | None = Field(default=None, min_length=1, max_length=200)
    interval_s: float = Field(default=1, ge=0.05, le=3600)
    queue_events: int = Field(default=1000, ge=1, le=100_000)
    username: str | None = None
    password_file: Path | None = None
    tls: bool = False
    ca: Path | None = None
    certificate: Path | None = None
    key: Path | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.topic and (set(self.topic) & set("+#") or not self.topic.isprintable()):
            raise ValueError("a topic cannot hold +, # or control characters; remove them")
        if self.password_file and not self.username:
            raise ValueError("a password needs a user; add username")
        if (self.ca or self.certificate or self.key) and not self.tls:
            raise ValueError("ca, certificate and key have no effect without TLS; add tls = true")
        if self.key and not self.certificate:
            raise ValueError("a key needs its certificate; add certificate")
        return self
