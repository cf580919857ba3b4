"""The protection elements. Every module here is one, found by its `ELEMENT`."""

import importlib
import pkgutil

from vied.relay.element import Element

ELEMENTS: tuple[Element, ...] = tuple(
    sorted(
        (importlib.import_module(f"{__name__}.{m.name}").ELEMENT for m in pkgutil.iter_modules(__path__)),
        key=lambda element: element.name,
    )
)
