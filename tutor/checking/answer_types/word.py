"""A word out of a few, such as stable or yes."""

import re
from dataclasses import replace

from tutor.algebra.rational import RationalFunction
from tutor.algebra.roots import roots_of
from tutor.algebra.unit_circle import locate
from tutor.checking.answer_type import AnswerType, Field
from tutor.checking.typed import Typed
from tutor.checking.wording import without_reason, words_of
from tutor.errors import ReadError
from tutor.notation.parsing.spelling import respell
from tutor.notation.parsing.vocabulary import Vocabulary
from tutor.notation.tree import Node, Words
from tutor.solvers.answers import WordAnswer
from tutor.solvers.kind import Meaning

_SUBJECT = re.compile(r"^(?:it|the (?:system|loop|closed loop))(?: is|'s) ")


class WordType(AnswerType[WordAnswer]):
    key_class = WordAnswer

    def parse(self, text: str, problem: Vocabulary) -> Node:
        words = _SUBJECT.sub("", words_of(without_reason(respell(text))))
        for word, others in self.key.choices.items():
            if words in (word, *others):
                return Words(word)
        raise ReadError(f"Answer with one of: {', '.join(self.key.choices)}.", 0)

    @property
    def field(self) -> Field:
        return Field("word", takes_decimals=False, suggestions=tuple(self.key.choices))

    @property
    def has_few_answers(self) -> bool:
        return True

    def equals(self, typed: Typed) -> bool:
        return typed.tree == self.key.written

    def evidence(self, typed: Typed) -> str:
        return self.key.reminder

    def follow(self, meaning: Meaning, function: RationalFunction) -> WordAnswer:
        if meaning is Meaning.STABILITY:
            return replace(self.key, written=Words(locate(roots_of(function.bottom_factors)).verdict))
        if meaning is Meaning.CAUSALITY:
            return replace(self.key, written=Words("yes" if function.excess >= 0 else "no"))
        return super().follow(meaning, function)


TYPE = WordType
