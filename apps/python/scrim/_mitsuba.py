"""The parts of Mitsuba's dictionaries that are values, and its objects, known by their members."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _checks as check
from . import _values
from ._core import Value
from ._errors import Diagnostic, Error
from ._schema import plain_name
from ._values import Blackbody, Spectrum

_KEYS = {
    "ref": {"id"},
    "rgb": {"value"},
    "srgb": {"color"},
    "spectrum": {"value", "filename"},
    "uniform": {"value"},
    "d65": {"scale", "color"},
    "regular": {"values", "wavelength_min", "wavelength_max"},
    "irregular": {"values", "wavelengths"},
    "blackbody": {"temperature", "scale"},
}
VALUE_TYPES = _KEYS.keys()

_IMAGE_TYPES = ("bitmap", "envmap", "probe")


def _row(name: str, value: object) -> list[float]:
    if isinstance(value, str):
        try:
            value = [float(word) for word in value.replace(",", " ").replace(":", " ").split()]
        except ValueError as error:
            raise check.refusal(name, "numbers", value) from error
    return [check.number(name, x) for x in check.array(name, value).flat]


def _tabulated(wavelengths: list[float], values: list[float]) -> Spectrum:
    if len(wavelengths) != len(values) or len(set(wavelengths)) != len(values):
        raise Error("a spectrum needs one value for each wavelength, and each wavelength once")
    return Spectrum(dict(zip(wavelengths, values, strict=True)))


def _spectrum_file(name: str, folders: list[str]) -> str:
    paths = [Path(folder, name) for folder in folders]
    try:
        lines = next((path for path in paths if path.exists()), Path(name)).read_text("latin-1")
    except OSError as error:
        raise Error(
            Diagnostic(f'cannot read "{name}": {error.strerror}', code="bad_file")
        ) from None
    return " ".join(line.partition("#")[0] for line in lines.splitlines())


def _spectrum(entry: Mapping[str, Any], folders: list[str]) -> Spectrum | Blackbody:
    match entry["type"]:
        case "blackbody":
            return Blackbody(entry.get("temperature", None), entry.get("scale", 1))
        case "irregular":
            return _tabulated(
                _row('"wavelengths"', entry.get("wavelengths")),
                _row('"values"', entry.get("values")),
            )
        case "regular":
            values = _row('"values"', entry.get("values"))
            low, high = (
                check.number(f'"{key}"', entry.get(key))
                for key in ("wavelength_min", "wavelength_max")
            )
            return _tabulated(np.linspace(low, high, len(values)).tolist(), values)
    if ("value" in entry) == ("filename" in entry):
        raise Error('a spectrum needs "value" or "filename"')
    if "value" in entry:
        numbers = _row('"value"', entry["value"])
    else:
        name = check.path('"filename"', entry["filename"])
        numbers = _row(f'"{name}"', _spectrum_file(name, folders))
    return Spectrum(numbers[0]) if len(numbers) == 1 else _tabulated(numbers[::2], numbers[1::2])


def encode_entry(parameter: str, entry: Mapping[str, Any], folders: list[str]) -> Value:
    """For a dictionary whose type is among `VALUE_TYPES`."""
    type = entry["type"]
    for key in entry.keys() - _KEYS[type] - {"type"}:
        raise Error(Diagnostic(f"{type} has no parameter {key!r}", code="unknown_parameter"))
    if type == "ref":
        return Value.reference(check.text('"id"', entry.get("id")))
    if type == "d65":
        color = check.triple('"color"', entry.get("color", 1))
        return Value.rgb((color * check.number('"scale"', entry.get("scale", 1))).tolist())
    if type in ("rgb", "srgb", "uniform"):  # Mitsuba's `srgb` is linear too.
        (key,) = _KEYS[type]
        return Value.rgb(check.triple(f'"{key}"', entry.get(key)).tolist())
    return _values.encode(parameter, "", _spectrum(entry, folders))


def with_plain_data(type: str, parameters: dict[str, object]) -> dict[str, object]:
    """Gives a `Bitmap` or a `VolumeGrid` the name `data`, and says how an image is encoded."""
    key = "grid" if type == "gridvolume" else "bitmap" if type in _IMAGE_TYPES else "data"
    if key in parameters and "data" not in parameters and not isinstance(parameters[key], str):
        parameters = {"data" if name == key else name: given for name, given in parameters.items()}
    if type not in _IMAGE_TYPES or "data" not in parameters:
        return parameters
    data: Any = parameters["data"]
    pixels = check.array('"data"', data)
    is_srgb = _values.holds_codes(pixels)
    if hasattr(data, "srgb_gamma"):
        is_srgb = data.srgb_gamma()
        if data.pixel_format().name not in ("Y", "YA", "RGB", "RGBA"):
            raise Error(f"a Bitmap must be grey or RGB, not {data.pixel_format().name}")
    names = {plain_name(name) for name in parameters}
    if is_srgb and parameters.get("raw") is not True and not names & {"gamma", "colorspace"}:
        return parameters | {"data": pixels, "gamma": -1.0}
    return parameters | {"data": pixels}
