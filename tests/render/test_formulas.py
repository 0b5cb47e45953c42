"""What cannot be typeset or drawn is shown as text."""

import re
from dataclasses import replace

import pytest

import tutor
from tests.render.test_pdf import assert_within_margins, pages
from tutor.bank.variant import AskedPart, Task, Variant
from tutor.bank.worksheet import Copy, Paper
from tutor.errors import InternalError
from tutor.notation.limits import MOST_CHARACTERS
from tutor.notation.parsing.parser import parse
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.printing.plain import to_text
from tutor.notation.sentence import Sentence
from tutor.notation.tree import Words
from tutor.render.formulas import cell_html, formula_html, sentence_html
from tutor.render.html import worked_variant_html
from tutor.render.plots import figure_html
from tutor.render.sheets import print_copy
from tutor.solvers.steps.illustrations import Curve, Figure, Panel

TOO_DEEP = "z" + "/z" * 40
TOO_WIDE = "1/(" + "+".join(f"{n}*z" for n in range(100, 300)) + ")"


def variant_stating(formula):
    parts = [AskedPart("expansion", "expansion", 1)]
    task = Task(f"Ignore ${formula}$.", {"kind": "apart", "expr": "1/(z^2-1)"}, parts)
    return Variant("x", "1", "Odd", "other", [task], 0)


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("text", [TOO_DEEP, TOO_WIDE], ids=["deep", "wide"])
def test_a_formula_is_shown_as_text_wherever_it_stands(text, linked):
    node = parse(text, Vocabulary(frozenset("z")))
    for html in (formula_html(node, linked), cell_html(node, linked), sentence_html(Sentence((node, ".")), linked)):
        assert "<img" not in html
        assert html.striptags().removesuffix(".") == to_text(node, board=True)


def test_text_that_stands_in_is_cut_at_the_limit_of_length():
    text = formula_html(parse("1e-199*" * 200 + "2", Vocabulary())).striptags()
    assert (len(text), text[-1]) == (MOST_CHARACTERS + 1, "…")


def test_text_that_stands_in_is_escaped():
    assert formula_html(Words("<b>}")) == '<code class="as-text">&lt;b&gt;}</code>'


@pytest.mark.usefixtures("pango")
@pytest.mark.parametrize(("text", "piece"), [(TOO_DEEP, "/z"), (TOO_WIDE, "299*z")], ids=["deep", "wide"])
def test_it_is_printed_as_text_within_the_margins(text, piece):
    sheet = print_copy(Paper(), Copy("CODE", "", [variant_stating(text)]), "sheet")
    assert piece in re.sub(r"[ \u200b]", "", pages(sheet)[0])
    assert_within_margins(sheet)


def test_an_author_is_told_of_it():
    with pytest.raises(InternalError, match=r"only be shown as text: .*z/z"):
        worked_variant_html(variant_stating(TOO_DEEP))


def test_a_figure_that_cannot_be_drawn_is_described():
    endless = Panel("Re", "Im", [Curve("poles", [complex("inf")])], plane=True)
    html = figure_html(Figure("pole-zero", "The poles.", lambda: [endless], "One at <infinity>."))
    assert html.striptags() == "This figure could not be drawn. The poles. One at <infinity>."


def test_a_diagram_with_a_gain_that_cannot_be_typeset_is_described():
    figure = next(step.figure for step in tutor.solve("realize", "1/(z-2)").steps if step.figure)
    broken = replace(figure.drawing(), forward={0: Words("}")})
    assert "<img" in figure_html(figure)
    assert "could not be drawn" in figure_html(replace(figure, drawing=lambda: broken))
