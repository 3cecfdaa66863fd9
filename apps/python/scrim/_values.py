"""Python's values to and from those of a scene's parameters."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks as check
from ._core import Value
from ._errors import Error
from ._transforms import Matrix

_LINKS = ("nested", "bsdf", "medium", "shape", "texture")
_LISTS_OF_MATRICES = ("transforms", "inverse_binds")


@dataclass(frozen=True)
class Blackbody:
    """A colour by Planck's law, in watts per square metre, steradian and nanometre."""

    kelvin: float
    scale: float = 1


@dataclass(frozen=True)
class Spectrum:
    """A colour from its values by wavelength in nanometres, or from one value for all."""

    values: Mapping[float, float] | float


@dataclass(frozen=True, eq=False)
class Animation:
    """A transform that moves: a 4x4 matrix for each of some frames."""

    keys: Mapping[float, ArrayLike]


def _affine_rows(name: str, matrices: NDArray[Any]) -> NDArray[np.float32]:
    """The first three rows of each 4x4 or 3x4 matrix."""
    rows = check.floats(name, matrices)
    if not np.allclose(rows[..., 3:, :], (0, 0, 0, 1), rtol=0, atol=1e-4):
        raise Error(f"{name} must end in the row 0 0 0 1, with the translation in the last column")
    return rows[..., :3, :]


def _is_mitsuba_transform(value: object) -> bool:
    return hasattr(type(value), "matrix")  # Its vectors take that word for a swizzle.


def _matrix(name: str, parameter: str, value: Any) -> list[list[float]]:  # noqa: ANN401
    given = check.floats(name, value.matrix if _is_mitsuba_transform(value) else value)
    if given.ndim == 3 and given.shape[2] == 1:  # From a vectorised variant.
        given = given[..., 0]
    if given.shape == (3, 3):
        whole = np.eye(4, dtype=np.float32)
        axes = (0, 1, 3) if parameter == "to_uv" else (0, 1, 2)
        whole[np.ix_(axes, axes)] = given
        given = whole
    if given.shape not in ((4, 4), (3, 4)):
        raise check.refusal(name, "a 4x4 matrix", given)
    rows: list[list[float]] = _affine_rows(name, given).tolist()
    return rows


def _integers(name: str, given: NDArray[Any]) -> Value:
    if given.dtype.kind not in "iu":
        raise check.refusal(name, "integers", given)
    for extreme in (given.min(), given.max()):
        check.integer(f"each of {name}", extreme)
    return Value.integers(np.require(given, np.int32, ["C", "A"]))


def _floats(name: str, parameter: str, given: NDArray[Any]) -> Value:
    if parameter in _LISTS_OF_MATRICES and given.shape[-2:] in ((4, 4), (3, 4)):
        given = _affine_rows(name, given).reshape(-1, 12)
    if parameter == "data" and holds_codes(given):
        given = check.floats(name, given) / np.float32(np.iinfo(given.dtype).max)
    return Value.floats(check.floats(name, given))


def holds_codes(given: NDArray[Any]) -> bool:
    """Whether its numbers stand for 0 to 1, as in an image file."""
    return bool(given.dtype.kind == "u" and given.dtype.itemsize <= 2)


def _numbers(name: str, parameter: str, takes: str, value: object) -> Value:
    given = check.array(name, value)
    if takes == "array of integers":
        return _integers(name, np.atleast_1d(given))
    if takes == "array of floats":
        return _floats(name, parameter, np.atleast_1d(given))
    if takes.startswith("point") and given.size in (1, 3):
        return Value.vector(check.triple(name, given).tolist())
    if given.size == 1:
        if given.dtype.kind == "b":
            return Value.boolean(bool(given.item()))
        if given.dtype.kind == "f":
            return Value.number(check.number(name, given.flat[0]))
        return Value.integer(check.integer(name, given.item(), -(2**63), 2**63 - 1))
    if given.size == 3:
        return Value.rgb(check.triple(name, given).tolist())
    if takes in ("", "ignored", "any"):  # The commit says what it makes of these.
        return _floats(name, parameter, given)
    raise check.refusal(name, f"{'an' if takes[0] in 'ai' else 'a'} {takes}", given)


def _spectrum(name: str, spectrum: Spectrum) -> Value:
    if not isinstance(spectrum.values, Mapping):
        return Value.flat(check.number(name, spectrum.values))
    points = [(check.number(name, nm), check.number(name, y)) for nm, y in spectrum.values.items()]
    return Value.spectrum(sorted(points))


def encode(parameter: str, takes: str, value: object) -> Value:
    """`takes` is the parameter's kind in the reference."""
    name = f'"{parameter}"'
    if isinstance(value, str | os.PathLike):
        word = check.path(name, value)
        return Value.reference(word) if takes in _LINKS else Value.text(word)
    if isinstance(value, bytes) and value:
        return Value.file(value)
    if isinstance(value, Blackbody):
        return Value.blackbody(check.number(name, value.kelvin), check.number(name, value.scale))
    if isinstance(value, Spectrum):
        return _spectrum(name, value)
    if isinstance(value, Animation):
        keys = [
            (check.number(f"each frame of {name}", frame), _matrix(name, parameter, matrix))
            for frame, matrix in check.items(name, value.keys)
        ]
        return Value.animation(sorted(keys))
    if takes.startswith("transform") or _is_mitsuba_transform(value):
        return Value.matrix(_matrix(name, parameter, value))
    if takes == "string" and isinstance(value, list | tuple):
        return Value.text(" ".join(check.each(check.text, name, value)))
    return _numbers(name, parameter, takes, value)


def _whole_matrix(rows: list[list[float]]) -> Matrix:
    matrix = np.array([*rows, (0, 0, 0, 1)], dtype=np.float64)
    matrix.flags.writeable = False  # A change to it would not reach the scene.
    return matrix


def decode(value: Value) -> object:
    """For anything but a link that leads somewhere."""
    tag, content = value.unpack()
    match tag:
        case "vector" | "rgb":
            return tuple(content)
        case "matrix":
            return _whole_matrix(content)
        case "animation":
            return Animation({frame: _whole_matrix(rows) for frame, rows in content})
        case "blackbody":
            return Blackbody(*content)
        case "spectrum":
            return Spectrum(dict(content))
        case "flat":
            return Spectrum(content)
    return content
