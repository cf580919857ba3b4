"""`vied simulate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from vied.cli.output import HtmlOption, JsonOption, print_json, write_plain_page, write_text
from vied.errors import InputError
from vied.text import printable


def simulate(
    scenario: Annotated[str, typer.Argument(help="A name that `vied scenarios` lists, or a TOML file.")],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="COMTRADE (.cfg or .cff), or 9-2LE (.pcap)."),
    ],
    overrides: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change the scenario, like events.1.percent=1."),
    ] = None,
    write_config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the configuration for `vied replay`.")
    ] = None,
    as_json: JsonOption = False,
    html: HtmlOption = None,
) -> None:
    """Simulate a scenario, and write its waveforms."""
    from vied.lab import export
    from vied.sim import run
    from vied.sim.library import load_scenario

    loaded = load_scenario(scenario, overrides or ())
    export.check_output(loaded, output)
    config = export.relay_config(loaded)
    if write_config:
        _check_nothing_is_lost(write_config, config, output)
    result = run.simulate(loaded)
    files = export.write_run(result, output)
    if write_config:
        write_text(write_config, config)
    report = export.run_report(result, [*files, write_config] if write_config else files)
    write_plain_page(html, f"Simulation of {scenario}", report)
    if as_json:
        print_json(report)
    else:
        print("\n".join(map(printable, _lines(report))))


def _check_nothing_is_lost(path: Path, config: str, output: Path) -> None:
    """A configuration may have been edited since, or be the scenario itself."""
    from vied.text import read_bytes
    from vied.tomlfile import LIMIT_BYTES

    if path.suffix.lower() in (".cfg", ".dat", output.suffix.lower()):
        raise InputError(f"{path}: that is a name for the waveforms. End the configuration's name in .toml.")
    if path.is_file() and read_bytes(path, LIMIT_BYTES) != config.encode():
        raise InputError(f"{path}: holds something else already. Remove it, or choose another name.")


def _lines(report: dict[str, Any]) -> list[str]:
    lines = [
        f"Wrote {', '.join(report['files'])}: {report['samples']} samples at {report['sample_rate_hz']} Hz"
    ]
    for event in report["events"]:
        when = "after the end" if event["time_s"] is None else f"{event['time_s']:.4f} s"
        lines.append(f"  {when:>13}  {event['kind']}, winding {event['winding']}")
    if report["fault_time_s"] is not None:
        lines.append(f"Peak current in the fault: {report['fault_current_peak_a']:.0f} A")
    return [*lines, f"Differential current in the last cycle: {report['differential_pu']:.3f} pu"]
