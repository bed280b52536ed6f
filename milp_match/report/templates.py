"""The pages' templates, styles and scripts. The workbench shares the report's."""

from __future__ import annotations

from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup


def environment(*packages: str) -> Environment:
    """Finds the assets of these packages, and the report's."""
    loaders = [PackageLoader(package, "assets") for package in (*packages, __package__)]
    return Environment(loader=ChoiceLoader(loaders), autoescape=True, trim_blocks=True)


def inlined(assets: Environment, *names: str) -> Markup:
    assert assets.loader is not None
    return Markup("\n".join(assets.loader.get_source(assets, name)[0] for name in names).replace("\r\n", "\n"))


VIEW_SCRIPTS = ("dom.js", "chart.js", "states.js", "views.js")
