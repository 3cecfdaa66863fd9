"""Checks of arguments. Each returns a plain value that the extension takes, or raises `Error`."""

import math
import numbers
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._errors import Error

T = TypeVar("T")
StrPath = str | os.PathLike[str]
Floats = NDArray[np.float32]

MOST_ELEMENTS = 2**31 - 1


def refusal(name: str, wanted: str, value: object) -> Error:
    if isinstance(value, np.ndarray):
        shown = f"an array of {value.dtype} with the shape {value.shape}"
    elif isinstance(value, int) and value.bit_length() > 256:
        shown = f"a number of {value.bit_length()} bits"
    elif value is None or isinstance(value, str | numbers.Number):
        shown = reprlib.repr(value)
    else:
        shown = f"this {type(value).__name__}"
    return Error(f"{name} must be {wanted}, not {shown}")


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise refusal(name, f"of the type {kind.__name__}", value)
    return value


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, "True or False", value)
    return bool(value)


def integer(name: str, value: object, low: int = -(2**31), high: int = 2**31 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise refusal(name, "an integer", value)
    if not low <= int(value) <= high:
        raise refusal(name, f"from {low} to {high}", value)
    return int(value)


def number(name: str, value: object, low: float = -3e38, high: float = 3e38) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise refusal(name, "a number", value)
    plain = value if isinstance(value, int) else float(value)
    if not low <= plain <= high:
        is_finite = isinstance(plain, int) or math.isfinite(plain)
        raise refusal(name, f"from {low:g} to {high:g}" if is_finite else "finite", value)
    return float(plain)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise refusal(name, "a string", value)
    try:
        is_clean = b"\0" not in value.encode(errors="surrogateescape")
    except UnicodeError:
        is_clean = False
    if not is_clean:
        raise refusal(name, "text without NULs or lone surrogates", value)
    return value


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise refusal(name, "a path", value)
    return text(name, os.fsdecode(value))


def optional(check: Callable[[str, object], T], name: str, value: object) -> T | None:
    return None if value is None else check(name, value)


def each(check: Callable[[str, object], T], name: str, values: object) -> list[T]:
    """A lone string or path counts as a list of one."""
    if isinstance(values, str | os.PathLike):
        return [check(name, values)]
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise refusal(name, "a list", values)
    return [check(f"each of {name}", value) for value in values]


def items(name: str, value: object) -> list[tuple[Any, Any]]:
    if not isinstance(value, Mapping):
        raise refusal(name, "a dictionary", value)
    return list(value.items())


def array(name: str, value: object) -> NDArray[Any]:
    """Booleans, integers or floats, from anything that NumPy can read."""
    try:
        result = np.asarray(value)
    except (ValueError, TypeError, RuntimeError, MemoryError, BufferError) as error:
        raise refusal(name, "numbers in even rows", value) from error
    if result.dtype.kind not in "biuf":
        raise refusal(name, "made of real numbers", value)
    if not 0 < result.size <= MOST_ELEMENTS:
        raise refusal(name, f"from 1 to {MOST_ELEMENTS} numbers", result)
    return result


def floats(name: str, value: object) -> Floats:
    """What is too large becomes infinite, which the library then reports."""
    try:
        with np.errstate(all="ignore"):
            return np.require(array(name, value), np.float32, ["C", "A"])
    except MemoryError as error:
        raise Error(f"{name} does not fit in memory") from error


def triple(name: str, value: object) -> NDArray[np.float64]:
    """Three numbers, or one for all three."""
    given = array(name, value)
    if given.size not in (1, 3):
        raise refusal(name, "one number or three", given)
    return np.array([number(name, x) for x in np.broadcast_to(given.ravel(), 3)])
