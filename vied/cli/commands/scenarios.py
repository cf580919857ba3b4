"""`vied scenarios`."""

from typing import Annotated

import typer

from vied.cli.output import HtmlOption, JsonOption, print_json, write_plain_page


def scenarios(
    name: Annotated[str | None, typer.Argument(help="Print this scenario whole, as a file to edit.")] = None,
    as_json: JsonOption = False,
    html: HtmlOption = None,
) -> None:
    """List the shipped transformers and scenarios, or print one."""
    from vied.sim.library import catalogue, load_scenario, scenario_toml

    scenario = load_scenario(name) if name else None
    report = scenario.model_dump(mode="json") if scenario else catalogue()
    write_plain_page(html, name or "Transformers and scenarios", report)
    if as_json:
        print_json(report)
    elif scenario:
        typer.echo(scenario_toml(scenario).encode(), nl=False)  # TOML is UTF-8 in any locale
    else:
        for group, entries in report.items():
            typer.echo(f"{group.capitalize()}:")
            for entry in entries:
                typer.echo(f"  {entry['name']:<30}{entry['description']}".encode())
