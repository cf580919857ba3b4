"""Templates to HTML. A page carries its own style and script, and may load no other."""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from vied import __version__
from vied.pages.words import number
from vied.text import printable

_FOLDER = Path(__file__).parent
_SCRIPTS = ("draw.js", "trends.js", "planes.js", "scene.js")


def page(template: str, *, scripts: tuple[str, ...] = (), **values: Any) -> str:
    script = "".join(_asset(name) for name in (*_SCRIPTS, *scripts))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # Should foreign text ever get past the escaping, it still cannot run or call out.
    policy = (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'"
    )
    style = Markup(_asset("style.css"))
    return fragment(template, script=Markup(script), style=style, policy=policy, **values)


def fragment(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html").render(values)


@cache
def _asset(name: str) -> str:
    return (_FOLDER / "assets" / name).read_text(encoding="utf-8")


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        finalize=_visible,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["version"] = __version__
    environment.filters["number"] = number
    return environment


def _visible(value: object) -> object:
    """Control characters in foreign text show as their escapes, as they do in a terminal."""
    return printable(value) if type(value) is str else value
