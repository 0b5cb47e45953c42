"""The template environment that pages and PDFs share."""

import re
from functools import cache, partial
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from tutor import api
from tutor.bank.variant import Variant
from tutor.render.formulas import AS_TEXT, cell_html, formula_html, sentence_html
from tutor.render.plots import figure_html
from tutor.render.typesetter import TypesettingError
from tutor.resources import resource_folder


def _number(value: float) -> str:
    return f"{round(value, 2):g}"


def _points(value: float) -> str:
    return f"{_number(value)} point{'' if value == 1 else 's'}"


FILTERS = {
    "formula": formula_html,
    "sentence": sentence_html,
    "cell": cell_html,
    "figure": figure_html,
    "points": _points,
    "number": _number,
}


@cache
def environment(with_plots: bool = True, linked: bool = False) -> Environment:
    loader = FileSystemLoader(resource_folder("templates"))
    created = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    created.filters.update(FILTERS, figure=partial(figure_html, with_plots=with_plots, linked=linked))
    for name, render in (("formula", formula_html), ("sentence", sentence_html), ("cell", cell_html)):
        created.filters[name] = partial(render, linked=linked)
    return created


def worked_variant_html(variant: Variant, with_plots: bool = True) -> str:
    """Write a variant's problems and solutions, to test them. Nothing in them may have to be shown as text."""
    html = environment(with_plots).get_template("print/worked.html").render(variant=variant)
    if AS_TEXT in html:
        shown = Markup(re.split("</code>|</p>", html.partition(f"{AS_TEXT}>")[2])[0]).unescape()
        raise TypesettingError(f"This can only be shown as text: {shown[:200]}")
    return html


def solution_html(request: dict[str, Any], reference: str) -> str:
    """Solves it too, so that a worker can do both. `reference` is the address of the page of rules."""
    return environment().get_template("pages/solution.html").render(solution=api.solve(**request), reference=reference)
