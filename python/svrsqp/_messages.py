"""The library's messages name the command's flags. These are their Python spellings."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_SPELLINGS = {
    "--missing drop": "dropping rows with NaN",
    "--drop-first": "`drop_first`",
    "--covariance sandwich": "covariance='sandwich'",
    "--standard-errors": "`standard_errors`",
    "--no-intercept": "fit_intercept=False",
    "--time-limit": "`time_limit`",
    **{
        f"--{name}": f"`{name}`"
        for name in ("categorical", "epochs", "ignore", "l1", "l2", "loss", "method", "tol")
    },
}
_FLAG = re.compile(rf"(?<!\S)({'|'.join(_SPELLINGS)})\b")


def reworded(message: str) -> str:
    return _FLAG.sub(lambda flag: _SPELLINGS[flag[0]], message)


@contextmanager
def reworded_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if _FLAG.search(str(error)):
            error.args = (reworded(str(error)),)
        raise
