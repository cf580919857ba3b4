"""The same circuit in ngspice. The netlist comes from the nameplate, and shares no code with the solver."""

import math
import subprocess

import numpy as np
import pytest

from tests.sim.bench import HZ, KV, MVA, base_ohm, event, run
from tests.support import program

OMEGA = 2 * math.pi * HZ
START_S, EVENT_S, END_S = 0.08, 0.1081, 0.2
IMPEDANCE, COPPER, EXCITATION, IRON = 0.12, 0.004, 0.005, 0.001
SOURCE, X_OVER_R, LOAD, POWER_FACTOR = 0.05, 12, 0.8, 0.9
KNEE, KNEE_WIDTH, AIR_CORE = 1.2, 0.1, 0.3
SHORTED, SEVERITY, FAULT_OHM = 0.05, 2.7, 0.5
REACTANCE = math.sqrt(IMPEDANCE**2 - COPPER**2)
COIL_V = (KV[0] * 1e3, KV[1] * 1e3 / math.sqrt(3))  # RMS, of a delta's coil and of a star's
PHASE_VA = MVA * 1e6 / 3


def ours(case):
    events = {
        "load": [],
        "external fault": [event("external_fault", EVENT_S, winding=2, resistance_ohm=FAULT_OHM)],
        "turn fault": [event("turn_fault", EVENT_S, percent=100 * SHORTED, resistance_ohm=FAULT_OHM)],
        "inrush": [event("close", EVENT_S)],
    }
    source = {"impedance_percent": 100 * SOURCE, "x_over_r": X_OVER_R}
    return run(
        "Dyn11",
        *events[case],
        duration_s=END_S,
        turn_fault_severity=SEVERITY,
        test_report={
            "impedance_percent": 100 * IMPEDANCE,
            "load_loss_kw": COPPER * MVA * 1e3,
            "excitation_percent": 100 * EXCITATION,
            "no_load_loss_kw": IRON * MVA * 1e3,
        },
        core={"kind": "bank", "position": 1, "air_core_percent": 100 * AIR_CORE},
        side1={"source": source, "breaker": "open" if case == "inrush" else "closed"},
        side2={} if case == "inrush" else {"load": {"percent": 100 * LOAD, "power_factor": POWER_FACTOR}},
    )


def supply(phase, letter, case, event_s):
    # A ramp over whole cycles leaves no offset in the flux.
    level = f"min(max((time - {event_s}) * 1e6, 0), 1)" if case == "inrush" else f"min(time * {HZ / 2}, 1)"
    ohm = SOURCE * base_ohm(0) / math.hypot(1, X_OVER_R)
    wave = f"{COIL_V[0] * math.sqrt(2 / 3)} * sin({OMEGA} * time - {phase * math.tau / 3})"
    return f"""
        Bs{letter} s{letter} 0 V = {level} * {wave}
        Rs{letter} s{letter} t{letter} {ohm}
        Ls{letter} t{letter} u{letter} {ohm * X_OVER_R / OMEGA}
        Vh{letter} u{letter} h{letter} 0"""


def delta_coil(letter, end):
    """In two parts, whose self and mutual leakage follow the formulas in docs/simulator-model.md."""
    ohm, f = COIL_V[0] ** 2 / PHASE_VA, np.array([SHORTED, 1 - SHORTED])
    pattern = f * ([1, 0] - f[0])
    own = np.diag(f) - np.outer(f, f) + np.outer(pattern, f) + np.outer(f, pattern)
    henry = (REACTANCE * np.outer(f, f) + own / SEVERITY) * ohm / OMEGA
    lines = f"\nK{letter} L0{letter} L1{letter} {henry[0, 1] / math.sqrt(henry[0, 0] * henry[1, 1])}"
    for k, (top, bottom) in enumerate([(f"h{letter}", f"cut{letter}"), (f"cut{letter}", f"h{end}")]):
        n = f"{k}{letter}"
        lines += f"""
            R{n} {top} p{n} {f[k] * COPPER / 2 * ohm}
            L{n} p{n} q{n} {henry[k, k]}
            V{n} q{n} r{n} 0
            E{n} r{n} {bottom} core{letter} 0 {f[k] * COIL_V[0] / COIL_V[1]}
            F{n} 0 core{letter} V{n} {f[k] * COIL_V[0] / COIL_V[1]}"""
    return lines


def core_and_star_coil(letter, case):
    ohm, peak_v = base_ohm(1), math.sqrt(2) * COIL_V[1]
    susceptance = math.sqrt(EXCITATION**2 - IRON**2)
    past = f"(abs(v(flux{letter})) - {KNEE})"
    parabola = f"min(max({past} + {KNEE_WIDTH}, 0), {2 * KNEE_WIDTH}) ^ 2 / {4 * KNEE_WIDTH}"
    bend = f"sgn(v(flux{letter})) * ({parabola} + max({past} - {KNEE_WIDTH}, 0))"
    slope = 1 / (AIR_CORE - REACTANCE) - susceptance
    lines = f"""
        Gf{letter} 0 flux{letter} core{letter} 0 {OMEGA / peak_v}
        Cf{letter} flux{letter} 0 1
        Rm{letter} core{letter} 0 {ohm / IRON}
        Bm{letter} core{letter} 0 I = {peak_v / ohm} * ({susceptance} * v(flux{letter}) + {slope} * {bend})
        R2{letter} core{letter} w{letter} {COPPER / 2 * ohm}
        Vx{letter} x{letter} w{letter} 0"""
    if case == "inrush":
        return lines
    return f"""{lines}
        Rl{letter} x{letter} y{letter} {ohm / LOAD * POWER_FACTOR}
        Ll{letter} y{letter} 0 {ohm / LOAD * math.sin(math.acos(POWER_FACTOR)) / OMEGA}"""


def merging_unit_filter(n, probe):
    omega = math.tau * 80 * HZ / 3
    return f"""
        Bin{n} in{n} 0 V = {probe}
        Rin{n} in{n} mid{n} {1000 * math.sqrt(2)}
        Lin{n} mid{n} out{n} {1000 / omega}
        Cin{n} out{n} 0 {1 / (1000 * omega)}"""


def ngspice(case, event_s, folder):
    """Rows of time, then each side's three currents and three voltages."""
    parts = [f"* {case}"]
    for phase, letter in enumerate("abc"):
        parts += [
            supply(phase, letter, case, event_s),
            delta_coil(letter, "bca"[phase]),
            core_and_star_coil(letter, case),
        ]
    if nodes := {"external fault": "xa 0", "turn fault": "ha cuta"}.get(case):
        parts.append(f"""
            Vgate gate 0 PWL(0 0 {event_s} 0 {event_s + 1e-7} 1)
            S1 {nodes} gate 0 arc
            .model arc SW(VT=0.5 RON={FAULT_OHM} ROFF=1e9)""")
    probes = [form.format(p) for form in ("i(Vh{})", "v(h{})", "i(Vx{})", "v(x{})") for p in "abc"]
    parts += [merging_unit_filter(n, probe) for n, probe in enumerate(probes)]
    parts.append(f"""
        .options method=gear abstol=1e-6 vntol=1e-3 reltol=1e-4
        .control
        set wr_singlescale
        tran 10u {END_S} {START_S - 0.001} 10u uic
        wrdata waves.txt {" ".join(f"v(out{n})" for n in range(len(probes)))}
        quit
        .endc
        .end""")
    (folder / "circuit.cir").write_text("\n".join(line.strip() for line in "\n".join(parts).splitlines()))
    subprocess.run([program("ngspice"), "-b", "circuit.cir"], cwd=folder, check=True, capture_output=True)
    return np.loadtxt(folder / "waves.txt")


@pytest.mark.parametrize(
    ("case", "least_peak_pu"), [("load", 0.7), ("external fault", 3), ("turn fault", 0.8), ("inrush", 1.4)]
)
def test_ngspice_agrees_within_one_per_cent_of_peak(case, least_peak_pu, tmp_path):
    result = ours(case)
    waves = ngspice(case, (*result.event_times_s, 0)[0], tmp_path)
    times = np.arange(len(result.samples)) / result.sample_rate_hz
    kept = times >= START_S
    assert waves[-1, 0] >= times[-1]
    theirs = np.array([np.interp(times[kept], waves[:, 0], wave) for wave in waves.T[1:]]).T.reshape(-1, 4, 3)
    mine = result.samples[kept].reshape(-1, 4, 4)[..., :3]
    peaks = abs(theirs).max(axis=(0, 2))
    errors = 100 * abs(mine - theirs).max(axis=(0, 2)) / np.maximum(peaks, 1)
    print(f"\n{case}: currents within {errors[::2].max():.3f} %, voltages within {errors[1::2].max():.3f} %")
    assert peaks[0] > least_peak_pu * math.sqrt(2) * result.scenario.transformer.rated_current_a(0)
    assert errors.max() < 1
    if case == "turn fault":  # its differential current is small beside the load, so it is compared alone
        ratio = KV[1] / KV[0] / math.sqrt(3)
        own, other = (x[:, 0, 0] + ratio * (x[:, 2, 0] - x[:, 2, 2]) for x in (mine, theirs))
        assert 0.05 * peaks[0] < abs(other).max() < 0.3 * peaks[0]
        assert abs(own - other).max() < 0.01 * abs(other).max()
