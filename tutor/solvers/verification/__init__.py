"""Independent routes to a result. A result that fails one is withheld."""

from tutor.solvers.verification.formulas import (
    all_agree,
    deciding_indices,
    exponential_gain,
    is_equation_of,
    is_formula_of,
    is_inverse,
    is_limit,
    is_near,
    is_sum_of,
    only,
    sample_of,
    stays_bounded,
    trial_values,
    values_listed,
    values_of,
    whole_index,
)

__all__ = [
    "all_agree",
    "deciding_indices",
    "exponential_gain",
    "is_equation_of",
    "is_formula_of",
    "is_inverse",
    "is_limit",
    "is_near",
    "is_sum_of",
    "only",
    "sample_of",
    "stays_bounded",
    "trial_values",
    "values_listed",
    "values_of",
    "whole_index",
]
