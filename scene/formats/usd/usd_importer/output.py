"""Nodes, and how they reach Scrim.

After a mark come the length of a JSON header, the header, and the bytes of each of its arrays.
A value is a plain JSON one, or an object with one key, such as {"rgb": [1, 0, 0]} or {"node": 7}.
"""

import json
import math
import struct
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Tagged = dict[str, Any]

MARK = b"\nScrim USD 1\n"


@dataclass(eq=False)
class Node:
    kind: str
    type: str
    prim: str
    id: str = ""
    values: list[tuple[str, Any]] = field(default_factory=list)
    extras: dict[str, Any] = field(default_factory=dict)

    def set(self, **values: object) -> "Node":
        """Leaves out those that are None."""
        self.values += [(name, value) for name, value in values.items() if value is not None]
        return self

    def hold(self, *nodes: "Node") -> "Node":
        self.values += [("", node) for node in nodes]
        return self


def floats(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, np.float32)


def integers(values: ArrayLike) -> Array:
    return np.ascontiguousarray(values, np.int32)


def rgb(color: Iterable[float]) -> Tagged:
    return {"rgb": [float(channel) for channel in color]}


def rows_of(matrices: ArrayLike) -> Array:
    """USD's matrices multiply row vectors. Scrim's are the first three rows of the transposes."""
    return np.swapaxes(np.asarray(matrices)[..., :3], -1, -2)


def matrix(transform: ArrayLike) -> Tagged:
    return {"matrix": rows_of(transform).ravel().tolist()}


def animation(keys: list[tuple[float, Any]]) -> Tagged:
    if all(transform == keys[0][1] for _, transform in keys[1:]):
        return matrix(keys[0][1])
    return {"keys": [(frame, matrix(transform)["matrix"]) for frame, transform in keys]}


def is_finite(transform: Tagged) -> bool:
    """In single precision."""
    matrices = [numbers for _, numbers in transform.get("keys", [(0, transform.get("matrix"))])]
    return all(abs(number) < 1e38 for numbers in matrices for number in numbers)


def without_nans(value: object) -> object:
    """JSON has no word for them, so they become null."""
    if isinstance(value, dict):
        return {key: without_nans(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [without_nans(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Encoder:
    """Numbers the nodes and arrays that can be reached from one node."""

    def __init__(self, top: Node) -> None:
        self.nodes = [top]
        self.arrays: list[Array] = []
        self.places = {id(top): 0}

    def encode(self, value: object) -> object:
        if not isinstance(value, Node | np.ndarray):
            return value
        listed: list[Any] = self.nodes if isinstance(value, Node) else self.arrays
        if self.places.setdefault(id(value), len(listed)) == len(listed):
            listed.append(value)
        return {"node" if isinstance(value, Node) else "array": self.places[id(value)]}

    def encode_nodes(self) -> list[Tagged]:
        records = []
        for node in self.nodes:  # The list grows meanwhile.
            values = [(name, self.encode(value)) for name, value in node.values]
            record = {"kind": node.kind, "type": node.type, "prim": node.prim, "values": values}
            records.append(record | node.extras | ({"id": node.id} if node.id else {}))
        add_aliases([record for record in records if "id" in record])
        return records


def add_aliases(records: list[Tagged]) -> None:
    """An id is a prim's path. Its name alone will do too, if no other has that name."""
    named: dict[tuple[str, bool], list[Tagged]] = defaultdict(list)
    for record in records:
        name = record["id"].rpartition("/")[2]
        # Exporters often name a shape as its transform, which then stands for both.
        namesakes = named[name, record["kind"] == "bsdf"]
        if not (namesakes and record["id"] == f"{namesakes[-1]['id']}/{name}"):
            namesakes.append(record)
    for (name, is_material), (first, *others) in named.items():
        if not others:
            first["alias"] = f"{name}_material" if is_material and (name, False) in named else name


def write(stream: BinaryIO, top: Node, stage: Tagged, others: Tagged) -> None:
    encoder = Encoder(top)
    header = others | {"nodes": encoder.encode_nodes()}
    header["stage"] = {name: encoder.encode(value) for name, value in stage.items()}
    header["arrays"] = [{"type": item.dtype.name, "shape": item.shape} for item in encoder.arrays]
    try:
        text = json.dumps(header, allow_nan=False, ensure_ascii=False)
    except ValueError:
        text = json.dumps(without_nans(header), ensure_ascii=False)
    encoded = text.encode(errors="replace")
    stream.write(MARK + struct.pack("=Q", len(encoded)) + encoded)
    for array in encoder.arrays:
        stream.write(array.data)
