"""Write formulas as HTML: as images where they can be typeset, and as text where they cannot."""

import base64
import logging
from collections.abc import Callable

from markupsafe import Markup, escape

from tutor.notation.limits import MOST_CHARACTERS
from tutor.notation.printing.latex import inline_latex, latex_pieces
from tutor.notation.printing.plain import to_text
from tutor.notation.sentence import Sentence
from tutor.notation.tree import Node
from tutor.render.filters import breakable
from tutor.render.typesetter import INK, LONGEST_LATEX, TypesettingError, drawn, marks

LINK = "formula:"
AS_TEXT = 'class="as-text"'
"""Marks what stands in for a formula or a figure that could not be drawn."""

_log = logging.getLogger(__name__)


def linked_formula(url: str) -> tuple[str, bool]:
    """Read the LaTeX, and whether it is displayed, from the address of a linked image."""
    return bytes.fromhex(url[len(LINK) + 1 :]).decode(), url[len(LINK)] == "d"


def typeset(latex: str, display: bool = True, linked: bool = False) -> Markup:
    """Write LaTeX as one image, or raise `TypesettingError`.

    With `linked`, the image's address only names the formula, and the PDF writer draws it.
    """
    formula = drawn(latex, display)
    if linked:
        marks(latex, display)  # Once the page is being laid out, it is too late to show text instead.
        source = f"{LINK}{'d' if display else 'i'}{latex.encode().hex()}"
    else:
        image = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{formula.box}" color="{INK}">{formula.shapes}</svg>'
        source = "data:image/svg+xml;base64," + base64.b64encode(image.encode()).decode()
    style = f"width:{formula.width}em;height:{formula.height}em;vertical-align:{formula.depth}em"
    return Markup('<img class="tex" alt="{}" style="{}" src="{}">').format(formula.speech, style, source)


def formula_html(node: Node, linked: bool = False) -> Markup:
    """Write a displayed formula as one image for each piece, so that a long one wraps before a sign."""
    return _or_text(_displayed, node, linked)


def cell_html(cell: Node | str | None, linked: bool = False) -> Markup:
    """Write a cell of a table."""
    if isinstance(cell, Node):
        return _or_text(_inline, cell, linked)
    return escape(cell or "")


def sentence_html(sentence: Sentence, linked: bool = False) -> Markup:
    """Write prose with formulas in it. A formula stays on one line with the punctuation after it."""
    parts, html = list(sentence.parts), Markup()
    for place, part in enumerate(parts):
        if isinstance(part, str):
            html += escape(part)
            continue
        following = parts[place + 1] if place + 1 < len(parts) else ""
        mark = ""
        if isinstance(following, str) and following.startswith((".", ",", ":", ";")):
            mark, parts[place + 1] = following[0], following[1:]
        html += Markup('<span class="inline">{}{}</span>').format(_or_text(_inline, part, linked), mark)
    return html


def _displayed(node: Node, linked: bool) -> Markup:
    first, *later = latex_pieces(node)
    # The empty group keeps a leading sign spaced as the binary operator that it is.
    pieces = [first, *(f"{{}}{piece}" for piece in later)]
    if sum(map(len, pieces)) > LONGEST_LATEX:
        raise TypesettingError("A formula is too long to typeset.")
    return Markup("<wbr>").join(typeset(piece, True, linked) for piece in pieces)


def _inline(node: Node, linked: bool) -> Markup:
    return typeset(inline_latex(node), False, linked)


def _or_text(write: Callable[[Node, bool], Markup], node: Node, linked: bool) -> Markup:
    try:
        return write(node, linked)
    except TypesettingError:
        pass
    except Exception:  # It is our bug, but no reason to withhold the page.
        _log.exception("A formula could not be written as LaTeX")
    text = to_text(node, board=True)
    if len(text) > MOST_CHARACTERS:  # It could not have been typed so: 1e-199 is written out in full.
        text = text[:MOST_CHARACTERS] + "…"
    return Markup(f"<code {AS_TEXT}>{{}}</code>").format(breakable(text))
