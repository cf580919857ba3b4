"""In a file of its own, because any edit to a compiled function's file compiles it again."""

from vied.bridge.writer import share_sample
from vied.jit import compiled


@compiled
def share_block(shared, state, samples, meters, statuses, changed, times_ns, steps):
    core = state[0]
    for n in range(len(samples)):
        core.meters, core.status = meters[n], statuses[n]
        core.cycle.newest, core.decimator.progress = 0, steps[n]
        share_sample(shared[0], core, samples[n], times_ns[n], changed[n])
