"""Transforms, as 4x4 matrices with the translation in the last column. `a @ b` does `b` first."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks as check
from ._errors import Error

Matrix = NDArray[np.float64]


def _unit(vector: NDArray[np.float64], problem: str) -> NDArray[np.float64]:
    length = math.hypot(*vector)
    if length < 1e-30:
        raise Error(problem)
    return vector / length


def translate(offset: ArrayLike) -> Matrix:
    """Moves by x, y and z."""
    matrix = np.eye(4)
    matrix[:3, 3] = check.triple("offset", offset)
    return matrix


def scale(factors: ArrayLike) -> Matrix:
    """Scales by one factor, or by one for each axis."""
    return np.diag([*check.triple("factors", factors), 1.0])


def rotate(axis: ArrayLike, degrees: float) -> Matrix:
    """Turns about an axis, anticlockwise as seen from its tip."""
    unit = _unit(check.triple("axis", axis), "axis must have a length")
    angle = math.radians(check.number("degrees", degrees))
    matrix = np.eye(4)
    matrix[:3, :3] = (
        math.cos(angle) * np.eye(3)
        + math.sin(angle) * np.cross(np.eye(3), unit)
        + (1 - math.cos(angle)) * np.outer(unit, unit)
    )
    return matrix


def look_at(origin: ArrayLike, target: ArrayLike, up: ArrayLike = (0, 1, 0)) -> Matrix:
    """Puts a camera or a light at `origin`, and turns its +z to `target`."""
    eye = check.triple("origin", origin)
    ahead = _unit(check.triple("target", target) - eye, "target must be away from origin")
    left = _unit(np.cross(check.triple("up", up), ahead), "up must not be along the view")
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([left, np.cross(ahead, left), ahead, eye])
    return matrix
