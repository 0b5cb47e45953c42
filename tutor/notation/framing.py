"""The names under which `parsing.labels` was released."""

from tutor.notation.parsing.labels import ExtractedFormula as Framed
from tutor.notation.parsing.labels import extract_formula as unframe
from tutor.notation.parsing.labels import in_samples, upper_sign, without_label

__all__ = ["Framed", "in_samples", "unframe", "upper_sign", "without_label"]
