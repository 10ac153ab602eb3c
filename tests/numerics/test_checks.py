import numpy as np
import pandas as pd
import pytest

from dissertation.numerics import checks

FRAME = pd.DataFrame([[1, 2, 3]], columns=["wage", "age", "age"])


def test_what_is_in_order_passes():
    assert checks.require_count("n", np.int64(0), least=0) is None
    assert checks.require_number("share", np.float32(1), "(0, 1]") is None
    assert checks.require_number("cap", np.inf, "[0, inf]") is None
    assert checks.require_columns("The data", FRAME, ["wage"]) is None  # age is not needed


@pytest.mark.parametrize(
    ("check", "arguments", "message"),
    [
        (checks.require_count, (2.0,), "x is 2.0, but must be a whole number of at least 1"),
        (checks.require_count, (True,), "x is True"),
        (checks.require_count, (1, 2), "at least 2"),
        (checks.require_number, (np.inf,), "x is inf, but must be a finite number"),
        (checks.require_number, (np.nan, "[0, 1]"), "x is NaN"),
        (checks.require_number, (0, "(0, 1]"), r"x is 0, but must be a number in \(0, 1\]"),
        (checks.require_number, ("0.5", "(0, 1)"), "x is '0.5'"),
        (checks.require_choice, ("loggit", ["free", "logit"]), "nearest is 'logit'"),
        (checks.require_columns, ({"wage": [1]}, ["wage"]), "DataFrame, not a dict"),
        (checks.require_columns, (FRAME, ["wages"]), "no column 'wages'. The nearest is 'wage'"),
        (checks.require_columns, (FRAME, ["age"]), "two columns named 'age'"),
        (checks.require_columns, (FRAME[:0], ["wage"]), "no rows"),
    ],
)
def test_refusal_names_the_cause(check, arguments, message):
    with pytest.raises(ValueError, match=message):
        check("x", *arguments)
