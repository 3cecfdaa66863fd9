"""What the flags of `scrim render` are to the command."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypedDict

from . import _checks as check
from . import _core
from ._errors import Diagnostic, Error, suggestion


class Settings(TypedDict, total=False):
    """What is given here wins over the scene. Most are the flags of `scrim render`."""

    spp: int | None
    resolution: tuple[int, int] | None
    """The width and the height."""
    max_resolution: int | None
    crop: tuple[int, int, int, int] | None
    """x, y, width and height."""
    overscan: int | None
    max_depth: int | None
    noise: float | None
    clamp: float | None
    seed: int | None
    time_limit: float | None
    """In seconds. `spp` is then a limit."""
    no_learning: bool
    integrator: str
    sensor: int | None
    camera: str
    frame: int | None
    aovs: Sequence[str]
    """They replace the scene's."""
    extra_aovs: Sequence[str]
    """They are added to the scene's."""
    paths: Mapping[str, str]
    """A light path expression for each layer's name."""
    beauty_only: bool
    denoise: bool
    deep: bool
    float_output: bool
    """`write_image` then gives an EXR 32-bit colour."""
    shard: tuple[int, int] | None
    """Its number from 0, and the count."""
    strict: bool
    """Warnings are errors."""


def _integers(count: int, name: str, value: object) -> list[int]:
    numbers = check.each(check.integer, name, value)
    if len(numbers) != count:
        raise Error(f"{name} must be {count} integers, not {len(numbers)}")
    return numbers


def _paths(name: str, value: object) -> list[tuple[str, str]]:
    return [
        (check.text(name, key), check.text(name, given)) for key, given in check.items(name, value)
    ]


_CHECKS: dict[str, Callable[[str, object], object]] = {
    **dict.fromkeys(
        ("spp", "max_resolution", "overscan", "max_depth", "sensor", "frame"), check.integer
    ),
    **dict.fromkeys(("noise", "clamp", "time_limit"), check.number),
    **dict.fromkeys(
        ("no_learning", "beauty_only", "denoise", "deep", "float_output", "strict"), check.flag
    ),
    **dict.fromkeys(("integrator", "camera"), check.text),
    **dict.fromkeys(("aovs", "extra_aovs"), partial(check.each, check.text)),
    **dict.fromkeys(("resolution", "shard"), partial(_integers, 2)),
    "crop": partial(_integers, 4),
    "seed": partial(check.integer, low=0, high=2**32 - 1),
    "paths": _paths,
}

_WRAPPERS: dict[str, Callable[[Any], object]] = {
    "resolution": lambda size: _core.Resolution(*size),
    "shard": lambda part: _core.Shard(*part),
    "crop": lambda window: _core.Window(*window),
    "paths": lambda paths: [_core.PathAov(*path) for path in paths],
}


def checked(settings: Mapping[str, object]) -> dict[str, Any]:
    """Plain copies of the values, which can be compared."""
    plain = {}
    for name, value in check.items("settings", settings):
        if name not in _CHECKS:
            text = f"there is no setting {name!r}" + suggestion(str(name), _CHECKS)
            raise Error(Diagnostic(text, code="unknown_parameter", parameter=str(name)))
        if value is not None:
            plain[name] = _CHECKS[name](name, value)
    return plain


def to_native(plain: Mapping[str, object]) -> _core.Settings:
    settings = _core.Settings()
    for name, value in plain.items():
        setattr(settings, name, _WRAPPERS[name](value) if name in _WRAPPERS else value)
    return settings
