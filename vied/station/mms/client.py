"""Reading single values from an MMS server."""

import ctypes

from vied.errors import InputError
from vied.station.mms.library import FUNCTIONAL_CONSTRAINTS, Value, get_value, lib


def read_value(host: str, port: int, reference: str, fc: str) -> Value:
    """One attribute, such as `read_value("127.0.0.1", 102, "T1PROT/PTRC1.Tr.general", "ST")`. It blocks."""
    error = ctypes.c_int()
    connection = lib.IedConnection_create()
    try:
        lib.IedConnection_connect(connection, error, host.encode(), port)
        if error.value:
            raise InputError(f"{host}:{port}: no MMS server accepted us. Check its address and port.")
        answer = lib.IedConnection_readObject(
            connection, error, reference.encode(), FUNCTIONAL_CONSTRAINTS[fc]
        )
        value = get_value(answer) if answer else None
        lib.MmsValue_delete(answer)
    finally:
        lib.IedConnection_destroy(connection)
    if value is None:
        raise InputError(f"{host}:{port} has no simple value {reference} [{fc}]. Check the name in its SCL.")
    return value
