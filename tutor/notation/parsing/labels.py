"""What people write around a formula: a leading `y(k) =`, a trailing `for k ≥ 0` or `, |z| > 0.5`."""

import re
from dataclasses import dataclass

from tutor.notation.parsing.spelling import Spelling, respell

_LABEL = re.compile(
    r"\s*[A-Za-z]\w{0,9}\s*(?:[(\[]\s*[A-Za-z]T?\s*[)\]]|_\{\w\})?(?:\s*/\s*(?:[A-Z]\(\w\)|z))?\s*=(?!=)"
)
_OPERATOR_LABEL = re.compile(r"\s*Z\s*(?:\^\s*[({]?-1[)}]?\s*)?[{\[][^=]*[}\]]\s*=(?!=)")
_FOR = r"(?:for\s+(?:all\s+)?|where\s+)"
_LEAD_IN = rf"(?:[,;]\s*{_FOR}?|\b{_FOR})"
_FROM_INDEX = re.compile(
    rf"(?:{_LEAD_IN}|\s\()[A-Za-z]\s*(?P<sign>>=|>|=)\s*(?P<first>-?\d{{1,3}})(?P<run>(?:\s*,\s*\d+)*\s*,?\s*\.\.\.)?\s*\)?$"
)
_REGION = re.compile(
    rf"(?:{_LEAD_IN}|\bwith\s+|(?=\bROC\b))(?:ROC\b\s*[:=]?)?(?P<region>(?:[^,;<>|]*[<>]=?)?\s*(?:\|\s*[zZ]\s*\||abs\([zZ]\)).*)$"
)
_AT_TIME = re.compile(
    r"(?<=[A-Za-z])(?<![A-Za-z]{2})\((?:\((?P<index>[kn])(?P<inner>\s*[-+]\s*\d+)\)\s*\*?T"
    r"|(?P<bare>[kn])\s*\*?T\s*(?:(?P<sign>[-+])\s*(?P<count>\d*)\s*\*?T)?)\)"
)


@dataclass(frozen=True)
class ExtractedFormula:
    """A formula's text, with the first index or the region of convergence that was written after it."""

    formula: Spelling
    first_index: int | None = None
    region: Spelling | None = None


def upper_sign(spelling: Spelling, sign: str = "+") -> Spelling:
    """Replace each ± by one sign, which gives one of the text's two readings."""
    return Spelling(spelling.text.replace("±", sign), spelling.positions)


def without_label(spelling: Spelling) -> Spelling:
    """Remove leading labels such as `y(k) =` or `Z{x(k)} =`."""
    while label := _LABEL.match(spelling.text) or _OPERATOR_LABEL.match(spelling.text):
        spelling = spelling[label.end() :]
    return spelling


def in_samples(spelling: Spelling) -> Spelling:
    """Rewrite y(kT), y(kT - T) and y((k + 1)T) as y(k), y(k - 1) and y(k + 1)."""

    def plain(found: re.Match[str]) -> str:
        index = found["index"] or found["bare"]
        shift = (found["inner"] or "").replace(" ", "")
        if found["sign"]:
            shift = found["sign"] + (found["count"] or "1")
        # The length must stay, or the positions in error messages would be off.
        return f"({index}{shift})".ljust(len(found.group()))

    return Spelling(_AT_TIME.sub(plain, spelling.text), spelling.positions)


def extract_formula(text: str, labelled: bool = True) -> ExtractedFormula:
    """Separate a formula from a leading label and from a trailing first index or region.

    Without `labelled`, a leading `y(k) =` stays: it is part of an equation.
    """
    spelling = without_label(respell(text)) if labelled else in_samples(respell(text))
    found = _FROM_INDEX.search(spelling.text)
    if found and (found["sign"] != "=" or found["run"]):
        first_index = int(found["first"])
        if found["sign"] == ">":
            first_index += 1
        return ExtractedFormula(spelling[: found.start()], first_index)
    found = _REGION.search(spelling.text)
    if found and found.start() and re.search("[<>]", found["region"]):
        return ExtractedFormula(spelling[: found.start()], region=spelling[found.start("region") :])
    return ExtractedFormula(spelling)
