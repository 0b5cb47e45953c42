"""The released name of `parsing.labels`."""

from tutor.notation.parsing.labels import Framed, in_samples, unframe, upper_sign, without_label

__all__ = ["Framed", "in_samples", "unframe", "upper_sign", "without_label"]
