"""One wake-up of the protection process, as one compiled call: frames in, the relay, GOOSE out."""

import numpy as np

from vied.bridge.writer import share_sample
from vied.ied.aligner import next_sample
from vied.ied.goose_input import update_inputs
from vied.ied.goose_sender import follow_status, transmit
from vied.ied.receiver import set_time, take_frame
from vied.jit import Struct, compiled
from vied.link.port import receive
from vied.link.system import monotonic_ns, now_ns
from vied.relay.core import step
from vied.wire.ber import Bytes
from vied.wire.quality import utc_time

MAX_FRAMES = 1024  # in one call, so that a flood cannot keep signals and commands waiting
MAX_IDLE_NS = 20_000_000

# What the caller has to attend to.
HOLD, NEWS, NEW_STATE = 1, 2, 4

WAKEUP = np.dtype(
    [
        ("port_count", "i8"),  # two are PRP's two LANs
        ("waiting", "i8", 2),  # the length of a frame that each port has read ahead
        ("port", "i8"),  # of the frame to HOLD
        ("length", "i8"),
        ("sequence", "i8"),  # of PRP
        ("lag_ns", "i8"),  # the longest that a frame has waited; the caller resets it
        ("samples", "i8"),
        ("spin_ns", "i8"),  # how long a call goes on looking for frames
        ("idle_ns", "i8"),  # from the end of the call until a GOOSE is due, or at most MAX_IDLE_NS
    ]
)


@compiled
def wake_up(
    own_state: Struct,
    bus_state: Struct,
    core_state: Struct,
    status: Bytes,
    shared_state: Struct,
    senders: Struct,
    ports: Struct,
) -> int:
    """`status` is the bytes of the core's status, and `ports` a pair of links' `port`."""
    own, bus, core, shared = own_state[0], bus_state[0], core_state[0], shared_state[0]
    events, frames, until_ns = 0, 0, monotonic_ns() + own.spin_ns
    while frames < MAX_FRAMES and not events:
        # The clock is read first, so that no frame that is still to be read came before it.
        time_ns = present_ns = now_ns()
        first = -1
        for lan in range(own.port_count):
            port = ports[lan][0]
            own.waiting[lan] = own.waiting[lan] or receive(port)
            if own.waiting[lan] and (first < 0 or port.time_ns < time_ns):
                first, time_ns = lan, port.time_ns
        set_time(bus, time_ns)

        # Samples fall due as time passes, and again when the frame is in.
        for frame_is_in in range(2 if first >= 0 else 1):
            if frame_is_in:
                own.port, own.length, own.waiting[first] = first, own.waiting[first], 0
                own.lag_ns, frames = max(own.lag_ns, present_ns - time_ns), frames + 1
                if take_frame(bus, ports[first][0].frame[: own.length]):
                    events |= HOLD
            while next_sample(bus):
                update_inputs(bus)
                reset = core.inputs.reset_trip
                core.inputs = bus.inputs
                core.inputs.reset_trip = reset
                sample = bus.sample[:]  # of the type that the core is compiled for
                changed = step(core, sample)
                for number in range(len(senders) if changed else 0):
                    follow_status(senders[number], status, utc_time(bus.sample_ns, bus.time_quality))
                    events |= _send_if_due(own, senders[number], ports)
                share_sample(shared, core, sample, bus.sample_ns, changed)
                own.samples += 1

        if bus.news:
            bus.news, events = False, events | NEWS
        if first < 0 and (not own.spin_ns or monotonic_ns() >= until_ns):
            break
    own.idle_ns = MAX_IDLE_NS
    for number in range(len(senders)):
        events |= _send_if_due(own, senders[number], ports)
        if senders[number].enabled:
            own.idle_ns = min(own.idle_ns, senders[number].due_ns - monotonic_ns())
    return events


@compiled
def _send_if_due(own: Struct, sender: Struct, ports: Struct) -> int:
    time_ns, changed = monotonic_ns(), sender.changed
    if not sender.enabled or not (changed or time_ns >= sender.due_ns):
        return 0
    transmit(sender, time_ns, ports, own.port_count, own.sequence)
    own.sequence += 1
    return NEW_STATE if changed else 0
