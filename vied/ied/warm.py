"""Compiling the protection process ahead: `python -m vied.ied.warm`.

Other processes do it, two at a time, so that it takes as long as the relay core alone, and so that the
compiler's memory does not stay with the IED.
"""

import asyncio
import contextlib
import sys
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

from vied.bridge.layout import SHARED
from vied.ied.aligner import next_sample
from vied.ied.goose_input import input_value, update_inputs
from vied.ied.goose_sender import SENDER, follow_status, transmit
from vied.ied.receiver import set_time, take_held_frames
from vied.ied.state import BUS, GOOSE_INPUT
from vied.ied.wakeup import WAKEUP, wake_up
from vied.jit import is_cached
from vied.link.port import PORT, receive
from vied.relay.core import CORE, step
from vied.wire.ber import read_tlv

_INT, _BYTES = numba.int64, numba.uint8[::1]
_BUS, _SENDER = numba.from_dtype(BUS), numba.from_dtype(SENDER)


def _array(dtype: np.dtype[Any]) -> Any:
    return numba.from_dtype(dtype)[::1]


_PORTS = numba.types.UniTuple(_array(PORT), 2)
_WAKE_UP = (_array(WAKEUP), _array(BUS), _array(CORE), _BYTES, _array(SHARED), _array(SENDER), _PORTS)
# What Python calls besides `wake_up`. A first call must not have to load it.
_HELPERS = {
    take_held_frames: (_array(BUS), _BYTES, _INT[::1], _INT[::1]),
    input_value: (_BUS, numba.from_dtype(GOOSE_INPUT)),
    read_tlv: (_BYTES, _INT, _INT),
}
_PARTS: dict[str, dict[Any, Any]] = {
    "core": {step: (numba.from_dtype(CORE), numba.float64[:, ::1])},
    "bus": {
        **_HELPERS,
        set_time: (_BUS, _INT),
        next_sample: (_BUS,),
        update_inputs: (_BUS,),
        follow_status: (_SENDER, _BYTES, _INT),
        transmit: (_SENDER, _INT, _PORTS, _INT, _INT),
        receive: (numba.from_dtype(PORT),),
    },
    "all": {**_HELPERS, wake_up: _WAKE_UP},
}


def is_warm() -> bool:
    return is_cached(wake_up)


def load(part: str = "all") -> Any:
    """Compiles what is not cached. Returns `wake_up` without the check of its arguments' types."""
    with _without_linear_algebra() if is_warm() else contextlib.nullcontext():
        for function, signature in _PARTS[part].items():
            built = (function.entry if function in (*_HELPERS, wake_up) else function.callee).compile(
                signature
            )
        return built


@contextlib.contextmanager
def _without_linear_algebra() -> Iterator[None]:
    """numba would import it only to see whether it is there, which costs a tenth of the start."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault("scipy.linalg", None)
    try:
        yield
    finally:
        if modules["scipy.linalg"] is None:
            del modules["scipy.linalg"]


async def warm() -> None:
    """Fill the cache, if there is one. Whatever fails here is left for `load` to do or to report."""
    if wake_up.entry.stats.cache_path:  # type: ignore[attr-defined]
        await asyncio.gather(_in_process("core"), _in_process("bus"))
        await _in_process("all")


async def _in_process(part: str) -> None:
    quiet = asyncio.subprocess.DEVNULL
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", "vied.ied.warm", part, stderr=quiet
    )
    try:
        await process.wait()
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()


if __name__ == "__main__":
    if not sys.argv[1:] and not is_warm():
        asyncio.run(warm())
    load(*sys.argv[1:])
