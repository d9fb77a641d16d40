"""Python's spellings of the flags and C++ arguments that the library's messages name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from svrsqp import _core

_SPELLINGS = {
    "--missing drop": "dropping rows with NaN",
    "--drop-first": "`drop_first`",
    "--covariance sandwich": "covariance='sandwich'",
    "--standard-errors": "`standard_errors`",
    "--no-intercept": "fit_intercept=False",
    "--time-limit": "`time_limit`",
    **{
        f"--{name}": f"`{name}`"
        for name in (
            "categorical",
            "epochs",
            "ignore",
            "l1",
            "l2",
            "levels",
            "loss",
            "method",
            "tol",
        )
    },
}
_FLAG = re.compile(rf"(?<!\S)({'|'.join(_SPELLINGS)})\b")
_ARRAYS = {"weights": "sample_weight", "offsets": "offset"}
_ARRAY = re.compile(rf"^({'|'.join(_ARRAYS)})(?=\[\d)")


def reworded(message: str) -> str:
    """Control and direction characters are escaped too."""
    message = _ARRAY.sub(lambda name: _ARRAYS[name[0]], _core.escape(message))
    return _FLAG.sub(lambda flag: _SPELLINGS[flag[0]], message)


@contextmanager
def reworded_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if (message := reworded(str(error))) != str(error):
            error.args = (message,)
        raise
