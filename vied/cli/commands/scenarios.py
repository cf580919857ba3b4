"""`vied scenarios`."""

from typing import Annotated

import typer

from vied.cli.output import JsonOption, print_json


def scenarios(
    name: Annotated[str | None, typer.Argument(help="Print this scenario whole, as a file to edit.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the shipped transformers and scenarios, or print one."""
    from vied.sim.library import catalogue, load_scenario, scenario_toml

    if name and as_json:
        print_json(load_scenario(name).model_dump(mode="json"))
    elif name:
        print(scenario_toml(load_scenario(name)), end="")
    elif as_json:
        print_json(catalogue())
    else:
        for group, entries in catalogue().items():
            print(f"{group.capitalize()}:")
            for entry in entries:
                print(f"  {entry['name']:<30}{entry['description']}")
