"""What enters at the terminals is lost or stored."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_trapezoid

from tests.sim.bench import HZ, MVA, currents, event, run, scenario, voltages
from vied.channels import CHANNELS, IA, VA
from vied.sim import events
from vied.sim.network import breaker_poles
from vied.sim.solver import Solver

RATE_HZ = 50_000


@pytest.mark.parametrize("group", ["YNyn0", "Dyn11", "Yzn11", "YNa0d1"])
def test_on_load_the_losses_are_the_test_report_s(group):
    report = {"load_loss_kw": 300, "no_load_loss_kw": 60}
    result = run(group, test_report=report, side2={"load": {"percent": 60, "power_factor": 1}})
    power = sum(voltages(result, w) * currents(result, w) for w in (0, 1)).mean() * 2 * MVA * 1e3
    squared_current, squared_voltage = (2 * (wave(result, 1) ** 2).mean() for wave in (currents, voltages))
    assert power == approx(300 * squared_current + 60 * squared_voltage, 0.01)


@pytest.mark.parametrize("group", ["YNyn0", "Dyn11"])
def test_energy_balances_at_every_step_of_inrush_onto_a_turn_fault(group):
    """The core sits at the open winding, so that its flux and energy follow from that winding's voltage."""
    core = {"kind": "bank", "position": 1, "knee_pu": 1.2, "knee_width_pu": 0, "air_core_percent": 30}
    report = {"excitation_percent": 1, "no_load_loss_kw": 500}
    side = {"source": {}, "breaker": "open"}
    solver = Solver(scenario(group, core=core, test_report=report, side1=side), RATE_HZ)
    solver.start()
    solver.network.add(0, events.TurnFault(percent=10, resistance_ohm=5))
    solver.network.closed.update(breaker_poles(0))
    solver.rebuild()
    steps = 3 * RATE_HZ // HZ
    measured, truth = np.zeros((steps, 2 * CHANNELS)), np.zeros((steps, 2 * CHANNELS + 1))
    branch_currents = []
    for step in range(steps):
        solver.run(step, measured, truth)
        branch_currents.append(solver.currents()[:, 0])

    def integral(values):
        return cumulative_trapezoid(values, dx=1 / RATE_HZ, axis=0, initial=0) + values[0] / RATE_HZ / 2

    coils = len(solver.circuit.turns)
    i = np.array(branch_currents)[:, :coils]
    supplied = integral((truth[:, IA : IA + 3] * truth[:, VA : VA + 3]).sum(axis=1))
    heat = integral(i**2 @ solver.circuit.resistance[:coils] + 5 * truth[:, -1] ** 2)
    leakage = np.einsum("tj,jk,tk->t", i, solver.circuit.coupling_h, i) / 2
    omega, phase_va = 2 * np.pi * HZ, MVA * 1e6 / 3
    emf = truth[:, CHANNELS + VA : CHANNELS + VA + 3] / (66e3 * (2 / 3) ** 0.5)
    flux = omega * integral(emf)
    eddy = integral(2 * phase_va * 0.005 * (emf**2).sum(axis=1))
    susceptance = (0.01**2 - 0.005**2) ** 0.5
    past_knee = np.maximum(abs(flux) - 1.2, 0)
    iron = phase_va / omega * (susceptance * flux**2 + (1 / 0.2 - susceptance) * past_knee**2).sum(axis=1)

    assert min(part.max() for part in (heat, leakage, eddy, iron)) > 0.03 * supplied.max()
    assert heat + leakage + eddy + iron == approx(supplied, abs=0.002 * supplied.max())


@pytest.mark.parametrize("group", ["YNyn0", "Dzn0", "YNa0d1"])
@pytest.mark.parametrize("change", [-1, 1])
def test_no_mix_of_faults_makes_the_coils_give_out_energy(group, change):
    faults = [event("turn_fault", winding=w, phase=p, percent=45) for w in (1, 2) for p in "AB"]
    tables = {"turn_fault_ratio_change": change, "turn_fault_severity": 0.3}
    solver = Solver(scenario(group, test_report={"impedance_percent": 3}, **tables), RATE_HZ)
    for number, fault in enumerate(faults):
        solver.network.add(number, events.TurnFault(**fault))
    inductance = solver.network.circuit().coupling_h
    scale = np.diag(inductance) ** -0.5
    assert np.linalg.eigvalsh(inductance * np.outer(scale, scale)).min() > -1e-9
