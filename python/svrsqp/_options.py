"""The solver's options as keywords. The library describes and checks them."""

from collections.abc import Mapping
from numbers import Integral, Real

from svrsqp import _core

Settings = list[tuple[str, str]]

DESCRIPTIONS = _core.describe_options()


def _as_text(value: object) -> str:
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    return repr(float(value)).removesuffix(".0")  # So that 1e3 will do for a count


def settings(options: Mapping[str, object]) -> Settings:
    """None leaves an option at its default."""
    return [(name, _as_text(value)) for name, value in options.items() if value is not None]


def documentation() -> str:
    """A section for a docstring."""
    entries = (
        f"    {name}\n        {meaning}. It is {rule}. Default: {default}.\n"
        for name, (meaning, rule, default) in DESCRIPTIONS.items()
    )
    return "\n    Other Parameters\n    ----------------\n" + "".join(entries)
