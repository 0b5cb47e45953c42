"""Splitting a line of a working into its formulas and the words around them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tutor.notation.parsing.labels import in_samples
from tutor.notation.parsing.spelling import Spelling, respell
from tutor.notation.parsing.symbols import FUNCTIONS, GREEK

# Each mark stands for a sign that would otherwise be taken for a relation or a break.
PAIR, TOWARDS, AT, GIVEN = "↔", "→", "¦", "@"

_COMMANDS = {
    "to": TOWARDS, "rightarrow": TOWARDS, "leftrightarrow": PAIR, "Rightarrow": "⇒", "implies": "⇒",
    "Leftrightarrow": "⇒", "iff": "⇒", "therefore": "⇒", "lim": "lim", "sum": "sum", "angle": "∠",
    "Re": "re", "Im": "im", "arg": "arg",
}  # fmt: skip
_COMMAND = re.compile(rf"\\({'|'.join(_COMMANDS)})(?![A-Za-z])|&")
_SIGNS = ((r"<-+>|[⟷⇄]", PAIR), (r"<=>|=+>|[⇔⟹∴]", "⇒"), (r"-+>|⟶", TOWARDS), (r"[✓✔]", " "), ("∑", "Σ"))
_NUMBERING = r"^\s*(?:\(?\d{1,2}[.)]|\(?[a-h]\)|[#>*]+)\s+(?=[A-Za-z(=|]|\d+[A-Za-z])|(?:\s{2,}|\.{3}\s*)\(\d{1,2}\)$"
_MULTIPLICITY = r"\((?:simple|double|triple|twice|repeated|[x*] ?\d|(?:multiplicity|order) \d)(?: pole| zero| root)?\)"
_OWNER = r"(?<=[oO]les|eros|oots) of [A-Z]\w*\([zs]\)(?:/z)?(?= *(?:are|:))"
_WINDOW = re.compile(
    r"(?:[,;]\s*(?:for\s+(?:all\s+)?)?|\b(?:for|where)\s+(?:all\s+)?|\s\()[kn]\s*"
    r"(?:(?P<sign>>=|>)\s*(?P<first>-?\d{1,3})|=\s*(?P<start>-?\d{1,3})(?:\s*,\s*\d+)*\s*,?\s*\.\.\.)\s*\)?"
    r"(?=\s*(?:$|\(|,\s*[a-z]{2}))"
)
_EVALUATED = re.compile(r"(?<=[\w)\]}|])\s*(?P<bar>\|\s*_?|\s(?:evaluated )?at\s)\s*[{(]?\s*[A-Za-z]\s*(?P<sign>=)")
_LIST_START = re.compile(r"\]\s*from\s+[a-z]\s*(=)")
_LIMIT = re.compile(rf"lim[\s_({{]*(?:as\s+)?[a-z]\s*{TOWARDS}")

_WORD = re.compile(
    r"(?:[zsZw]-)?(?:[A-Za-z][a-z'’]+(?:-[A-Za-z]+)*|[A-Z]{3,}|DC|OK)(?![\w(\[{^])|i\.e\.|e\.g\.|(?:[A-Z]\.){2,}[A-Z]?"
)
_ARTICLE = re.compile(r"[aAI] (?=(?!(?:is|and|or|for|at|gives)\b)([a-z]{2,}))")
_BREAK = re.compile(rf"[;:⇒{TOWARDS}]|(?<!\.)\.(?=\s)|[?]\s*$|(?<=\S)[?](?=\s)|(?<=[a-z]{{2}})[!?]")
_ASIDE = re.compile(r"[(\[]\s*([A-Za-z][A-Za-z'-]+)[^()\[\]]*(?:\([^()]*\)[^()\[\]]*)*[)\]]")
_SHORT_WORDS = {"so", "is", "of", "to", "by", "we", "in", "at", "as", "it", "if", "no", "on", "be", "an", "do", "up"}
_SHORT_WORDS |= {"or", "dc", "ok", "us", "my", "me"}
_MATHEMATICS = {*FUNCTIONS, *GREEK.values(), "pi", "inf", "infinity", "delta", "lim", "arg", "conj"}
UNIT = re.compile(r"(?<=[\d)i])\s*(k?Hz|k?hz|rad/s(?:ec)?|rad(?:ians)?|deg(?:rees)?|dB|ms|sec(?:onds)?|%)(?![\w(])")

_CONNECTIVES = "so|hence|thus|therefore|then|and|gives?|giving|get|yields|have|obtain|find|now|finally|since|because"
_FIRM_LEAD = re.compile(
    rf"(?:^|[:;,.⇒{TOWARDS}]|\b(?:{_CONNECTIVES}|is|are|given|that|becomes|with|positive for|roc|i\.e))\s*$"
)
_FIRM_TRAIL = re.compile(rf"\s*(?:$|[,;:.(\[⇒{TOWARDS}]|(?:{_CONNECTIVES}|which|by|using|from|is positive)\b)")
_DOUBT = re.compile(
    r"\b(?:if|not|no|needs?|must|requires?|required|fails?|false|violated|whether|conditions?|suppose|try|unless"
    r"|would|should|iff|wrong|general|form)\b|n't|\?"
)
_SUPPOSING = re.compile(r"\b(?:at|for|put|putting|let|set|setting|when|with|substitute|substituting|take|as)\s*$")


@dataclass(frozen=True)
class Clause:
    formula: Spelling
    lead: str
    """The words before it, in lower case."""
    trail: str
    is_last: bool

    @property
    def is_firm(self) -> bool:
        """Whether it is asserted as it stands. In "the residue of X(z) = 3" the words change its sense."""
        lead = self.lead.rpartition(":")[2]
        is_plain = _FIRM_LEAD.search(self.lead) and _FIRM_TRAIL.match(self.trail)
        return bool(is_plain) and not _DOUBT.search(lead)

    @property
    def is_hypothetical(self) -> bool:
        return bool(_DOUBT.search(f"{self.lead} {self.trail}"))

    @property
    def defines(self) -> bool:
        """Whether its words say that it gives a name a meaning."""
        return bool(re.search(r"\b(?:let|define|call|denote)\b[^:]*$|\bopen.loop\W*$", self.lead))

    @property
    def may_suppose(self) -> bool:
        """Whether it could choose a value, as z = 1 does in "z = 1: A = 2"."""
        leads_on = not self.is_last and self.trail.lstrip().startswith((":", "⇒", TOWARDS, "gives"))
        return leads_on or bool(_SUPPOSING.search(self.lead))


@dataclass(frozen=True)
class Line:
    clauses: tuple[Clause, ...]
    closing: str
    """The words after the last formula, or all of them if there is none."""
    first_index: int | None


def top_level(text: str, pattern: str) -> Iterator[re.Match[str]]:
    """The matches outside all brackets."""
    depths = _depths(text)
    return (found for found in re.finditer(pattern, text) if depths[found.start()] <= 0)


def _depths(text: str) -> list[int]:
    depths, depth = [], 0
    for character in text:
        depths.append(depth)
        depth += (character in "([{") - (character in ")]}")
    return [*depths, depth]


def split_line(typed: str, names: frozenset[str]) -> Line:
    """`names` are those of the problem and the working, which are no words however they look."""
    typed = _COMMAND.sub(lambda found: _COMMANDS.get(found[1], "").rjust(len(found.group())), typed)
    spelling = in_samples(respell(typed))
    text = spelling.text
    for pattern, sign in (*_SIGNS, (_NUMBERING, " "), (_MULTIPLICITY, " ")):
        text = _overwritten(text, pattern, sign)
    first_index = None
    if window := _WINDOW.search(text):
        first_index = int(window["first"] or window["start"]) + (window["sign"] == ">")
        text = _put(text, *window.span(), " ")
    text = _with_marks(_overwritten(text, _OWNER, " "), names)
    spelling = Spelling(text, spelling.positions)
    spans = _formula_spans(text, names)
    ends = [0, *(stop for _, stop in spans)]
    starts = [*(start for start, _ in spans), len(text)]
    gaps = [text[stop:start].lower().strip() for stop, start in zip(ends, starts, strict=True)]
    clauses = tuple(
        Clause(spelling[start:stop], gaps[place], gaps[place + 1], place == len(spans) - 1)
        for place, (start, stop) in enumerate(spans)
    )
    return Line(clauses, gaps[-1], first_index)


def _put(text: str, start: int, stop: int, sign: str) -> str:
    """The length is kept, so that positions still hold."""
    return text[:start] + sign.ljust(stop - start) + text[stop:]


def _overwritten(text: str, pattern: str, sign: str) -> str:
    return re.sub(pattern, lambda found: sign.ljust(len(found.group())), text)


def _with_marks(text: str, names: frozenset[str]) -> str:
    for found in _EVALUATED.finditer(text):
        before = re.search(r"[A-Za-z]*$", text[: found.start()])
        if not (before and _is_word(before.group(), names)):
            text = _put(_put(text, *found.span("bar"), AT), *found.span("sign"), GIVEN)
    for found in _LIST_START.finditer(text):
        text = _put(_put(text, found.start() + 1, found.start(1), " "), *found.span(1), GIVEN)
    is_pair = "=" not in text and "lim" not in text and re.search(rf"z.*{TOWARDS}.*[kn]|[kn].*{TOWARDS}.*z", text)
    return text.replace(TOWARDS, PAIR) if is_pair else text


def _is_word(word: str, names: frozenset[str]) -> bool:
    if word in names or word.lower() in _MATHEMATICS or len(word) < 2:
        return False
    if len(word) == 2:
        return word.lower() in _SHORT_WORDS
    return len(word) > 3 or not (set(word) & set("zkj") or set(word) <= names)


def _formula_spans(text: str, names: frozenset[str]) -> list[tuple[int, int]]:
    spans, start = [], 0
    for begin, end in [*_prose(text, names), (len(text), len(text))]:
        piece = text[start:begin]
        if re.search(r"[\w=]", piece):
            left = len(piece) - len(piece.lstrip(" ,"))
            spans.append((start + left, start + len(piece.rstrip(" ,"))))
        start = end
    joined = spans[:1]
    for begin, end in spans[1:]:
        if text[joined[-1][1] : begin].strip(" ,") in ("and", "or"):
            joined[-1] = (joined[-1][0], end)
        else:
            joined.append((begin, end))
    return joined


def _prose(text: str, names: frozenset[str]) -> Iterator[tuple[int, int]]:
    """The spans of words, of remarks in brackets, and of the signs that end a clause."""
    depths, place = _depths(text), 0
    while place < len(text):
        before = text[place - 1 : place]
        kept = _LIMIT.match(text, place) or UNIT.match(text, place)
        if kept or depths[place] > 0:
            place = kept.end() if kept else place + 1
            continue
        found = _BREAK.match(text, place)
        aside = _ASIDE.match(text, place)
        if aside and before in " " and _is_word(aside[1], names) and not re.match(r"[(\[]\s*\w+[(\[]", aside.group()):
            found = aside
        word = None if before.isalnum() or before in ("_", "\\") else _WORD.match(text, place)
        if word and _is_word(word.group(), names) and not _is_operand(text, word):
            found = word
        article = _ARTICLE.match(text, place)
        if article and before in " " and _is_word(article[1], names) and re.search(r"(?:^|[a-z:,.]) *$", text[:place]):
            found = article
        if found:
            yield found.span()
        place = found.end() if found else place + 1


def _is_operand(text: str, word: re.Match[str]) -> bool:
    """Whether a word stands where a formula does: "none" as a value, or "at" in e^-at."""
    before, after = text[: word.start()].rstrip(), text[word.end() :]
    if word.group().lower() == "none":
        return not after.strip()
    if word.group() in ("plus", "minus", "times", "over", "squared"):
        return "=" in before
    return len(word.group()) < 4 and before.endswith(tuple("+-*/^=")) and bool(before.strip("-*"))
