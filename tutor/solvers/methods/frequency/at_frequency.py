"""A problem that consists of one frequency and a sampling period."""

from tutor.notation.build import equal
from tutor.notation.parsing.labels import extract_formula
from tutor.notation.reading.scalars import read_scalar
from tutor.notation.tree import Listing, Name, Words
from tutor.solvers.kind import Problem, Request
from tutor.solvers.reading.given import Given


class AtFrequency(Problem):
    def __init__(self, request: Request, letter: str = "omega") -> None:
        text = extract_formula(request.expr).formula.text
        self.given = Given("z", [], [text, request.get("T")])
        typed, self.frequency = self.given.positive(text, "the frequency")
        self.period = self.given.period(request.get("T"))
        if "T" in typed.names and not self.period.formula.names:
            self.frequency = read_scalar(self.period.put_into(typed))
            self.given.signed[0] = self.frequency
        # A frequency that is a parameter keeps its own name.
        self.symbol = typed if typed.names - {"T"} else Name(letter)
        self.statement = [
            equal(self.symbol, typed) if self.symbol != typed else Listing((Words("frequency"), typed), ":"),
            *self.period.statement,
        ]
        if self.symbol != typed:
            self.given.known[letter] = self.frequency
