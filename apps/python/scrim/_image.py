"""Pictures with layers."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _checks as check
from . import _core
from ._checks import Floats
from ._context import Context, given_or_shared
from ._errors import Error, NotFoundError

HeaderValue = str | int | float | list[float]

_SUFFIXES = {"N": "xyz", "P": "xyz", "motion": "xyz", "uv": "uva"}
_SUFFIX_ORDER = "RrXxuUGgYyvVBbZzAa"


class Window(NamedTuple):
    """A rectangle of pixels. Row 0 is the top."""

    x: int
    y: int
    width: int
    height: int


def _group_channels(channels: list[str]) -> dict[str, list[int]]:
    """Where each layer's channels stand, in the order R, G, B, A or x, y, z."""
    beauty = next((set(names) for names in ("RGB", "XYZ") if set(names) <= set(channels)), {"Y"})
    layers: dict[str, list[int]] = {"beauty": []}
    for place, channel in enumerate(channels):
        layer = "beauty" if channel in beauty else channel.rpartition(".")[0] or channel
        layers.setdefault(layer, []).append(place)
    for places in layers.values():
        places.sort(key=lambda place: _SUFFIX_ORDER.find(channels[place].rpartition(".")[2]))
    return {layer: places for layer, places in layers.items() if places}


def _channel_names(layer: str, count: int) -> list[str]:
    if layer == "beauty":
        return list({1: "Y", 3: "RGB", 4: "RGBA"}.get(count, ""))
    if count == 1:
        return [layer]
    return [f"{layer}.{suffix}" for suffix in _SUFFIXES.get(layer, "RGBA")[:count]]


def _pixels_of(layer: str, values: object) -> Floats:
    given = check.array(f'"{layer}"', values)
    if given.ndim not in (2, 3) or given.dtype.kind in "iu":
        raise check.refusal(f'"{layer}"', "floats in the shape (height, width, channels)", given)
    return check.floats(f'"{layer}"', np.atleast_3d(given))


class Image(Mapping[str, Floats]):
    """Linear light with premultiplied alpha, and any other layers, by name.

    `image["beauty"]` is a float32 array of the shape (height, width, 3), with the top row first.
    Every layer has three axes, alpha ("A") too. The arrays are views, so writing to one changes
    the image. `numpy.asarray(image)` is the beauty.

    `Image(array)` copies grey, RGB or RGBA floats, and `Image({name: array})` several layers.
    """

    def __init__(
        self, pixels: ArrayLike | Mapping[str, ArrayLike], *, context: Context | None = None
    ) -> None:
        layers = dict(pixels) if isinstance(pixels, Mapping) else {"beauty": pixels}
        if not layers:
            raise Error("an image needs a layer")
        height, width, _ = _pixels_of(*next(iter(layers.items()))).shape
        header = _core.Image()
        header.frame = header.window = _core.Window(0, 0, width, height)
        self._set_up(header, given_or_shared(context), _core.OutputSettings())
        self._set_channels([], np.empty((height, width, 0), np.float32))
        for layer, values in layers.items():
            self[layer] = values

    @property
    def width(self) -> int:
        """In pixels."""
        return self.window.width

    @property
    def height(self) -> int:
        """In pixels."""
        return self.window.height

    @property
    def window(self) -> Window:
        """The pixels that it has, which differ from its frame after a crop or an overscan."""
        return Window(*self._header.window.unpack())

    @property
    def frame(self) -> Window:
        """The whole picture, which is an EXR's display window."""
        return Window(*self._header.frame.unpack())

    @property
    def channels(self) -> list[str]:
        """Their names in an EXR, such as "R" or "albedo.G"."""
        return list(self._channels)

    def copy(self) -> "Image":
        """An image with pixels of its own."""
        return self._like(self._native())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Image":
        return self.copy()

    def __getitem__(self, layer: str) -> Floats:
        if not isinstance(layer, str):
            raise NotFoundError('an image goes by the names of layers, as in image["beauty"][y, x]')
        if layer not in self._layers:
            raise NotFoundError(f'the image has no layer "{layer}"; it has {", ".join(self)}')
        return self._pixels[..., self._layers[layer]]

    def __setitem__(self, layer: str, values: ArrayLike) -> None:
        """Overwrites a layer, or adds one. After that, earlier views no longer show the image."""
        pixels = _pixels_of(check.text("a layer's name", layer), values)
        if layer in self._layers:
            if pixels.shape != self[layer].shape:
                raise check.refusal(f'"{layer}"', f"of the shape {self[layer].shape}", pixels)
            self[layer][...] = pixels
            return
        names = _channel_names(layer, pixels.shape[2])
        if pixels.shape != (self.height, self.width, len(names)):
            shape = f"({self.height}, {self.width}), with the channels of a grey, RGB or RGBA"
            raise check.refusal(f'"{layer}"', f"of the shape {shape}", pixels)
        if not layer or set(names) & set(self._channels):
            raise Error(
                f'"{layer}" cannot be a new layer of an image with {", ".join(self._channels)}'
            )
        self._set_channels(self._channels + names, np.concatenate([self._pixels, pixels], axis=2))

    def __iter__(self) -> Iterator[str]:
        return iter(self._layers)

    def __len__(self) -> int:
        return len(self._layers)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self["beauty"], dtype) if copy else np.asarray(self["beauty"], dtype)

    __eq__ = object.__eq__  # `compare` compares pixels.
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<scrim.Image {self.width}x{self.height} ({', '.join(self)})>"

    def _repr_png_(self) -> bytes | None:
        """For notebooks."""
        if not {"R", "Y"} & set(self._channels):
            return None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "image.png")
            _core.write_image(self._context._native, str(path), self._native(), self._output)
            return path.read_bytes()

    @classmethod
    def _adopt(cls, native: _core.Image, context: Context, output: _core.OutputSettings) -> Self:
        image = cls.__new__(cls)
        image._set_up(native, context, output)
        shape = (image.height, image.width, len(native.channels))
        image._set_channels(native.channels, native.take_pixels().reshape(shape))
        return image

    def _set_up(self, header: _core.Image, context: Context, output: _core.OutputSettings) -> None:
        self._header = header
        self._context = context
        self._output = output
        self.attributes: dict[str, HeaderValue] = header.attributes
        """An EXR's header: strings, integers, floats, and matrices of 16 floats."""

    def _set_channels(self, channels: list[str], pixels: Floats) -> None:
        """Puts each layer's channels side by side, so that a slice can show them."""
        layers = _group_channels(channels)
        order = [place for places in layers.values() for place in places]
        self._pixels: Floats = pixels if order == sorted(order) else pixels.take(order, axis=2)
        self._channels: list[str] = [channels[place] for place in order]
        self._layers: dict[str, slice] = {}
        start = 0
        for layer, places in layers.items():
            self._layers[layer] = slice(start, start := start + len(places))

    def _like(self, native: _core.Image) -> "Image":
        return self._adopt(native, self._context, self._output)

    def _native(self) -> _core.Image:
        """A copy, which no other thread can change while the library reads it."""
        native = self._header.copy()
        native.channels = self._channels
        native.set_pixels(self._pixels)
        try:
            native.attributes = self.attributes
        except TypeError:
            raise Error(
                "attributes must be strings, 32-bit integers, floats or lists of 16 floats, by name"
            ) from None
        return native


def as_image(name: str, value: object) -> Image:
    if isinstance(value, Image):
        return value
    if not isinstance(value, Mapping) and not hasattr(value, "__array__"):
        raise check.refusal(name, "an Image or an array", value)
    return Image(value)
