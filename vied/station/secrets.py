"""Passwords and TLS files. No message here holds their content."""

import ssl
from pathlib import Path

from vied.config.load import Config
from vied.errors import InputError
from vied.text import read_bytes, unicode_encoding

MAX_PASSWORD_BYTES = 1024


def read_password(config: Config, file: Path | None) -> str | None:
    """The first line of the file, if there is one."""
    if file is None:
        return None
    path = config.resolve(file)
    data = read_bytes(path, 2**20)
    try:
        lines = data.decode(unicode_encoding(data)).splitlines()
    except UnicodeError:
        raise InputError(f"{path}: the password is in a legacy code page. Save the file as UTF-8.") from None
    if not lines or not 0 < len(lines[0].encode()) <= MAX_PASSWORD_BYTES:
        raise InputError(f"{path}: put a password of 1 to {MAX_PASSWORD_BYTES} bytes on the first line.")
    return lines[0]


def tls_context(
    config: Config, server: bool, ca: Path | None, certificate: Path | None, key: Path | None
) -> ssl.SSLContext:
    """A server with a `ca` demands a certificate of its clients. A client without one trusts the system's."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER if server else ssl.PROTOCOL_TLS_CLIENT)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    if ca:
        try:
            context.load_verify_locations(config.resolve(ca))
        except OSError as error:
            raise InputError(
                f"{config.resolve(ca)}: {_reason(error)}. Name a CA certificate in PEM."
            ) from None
        context.verify_mode = ssl.CERT_REQUIRED
    elif not server:
        context.load_default_certs()
    if certificate:
        files = [config.resolve(certificate), config.resolve(key or certificate)]
        try:
            # Without a password, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(files[0], files[1], password="")
        except OSError as error:
            raise InputError(
                f"{files[0]} and {files[1]}: {_reason(error)}. "
                "Name a certificate and its own unencrypted key, both in PEM."
            ) from None
    return context


def _reason(error: OSError) -> str:
    if isinstance(error, ssl.SSLError):
        return (error.reason or "not readable as PEM").lower().replace("_", " ")
    return error.strerror or "not readable"
