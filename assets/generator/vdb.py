"""Saving grids in version 224 of OpenVDB's format, as half floats."""

import struct
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Voxel = tuple[int, int, int]
Parts = dict[Voxel, NDArray[np.float64]]  # Boxes of values, indexed x, y, z, by their corners.
Leaves = dict[int, NDArray[np.float16]]

ONLY_ACTIVE_VALUES = 2


def write_vdb(file: Path, grids: dict[str, Parts], voxel_size: float) -> None:
    """Voxels that are not 0 are active."""
    data = struct.pack("<qIII?", 0x56444220, 224, 10, 0, True)
    data += b"00000000-0000-0000-0000-000000000000" + struct.pack("<II", 0, len(grids))
    for name, parts in grids.items():
        data += _text(name) + _text("Tree_float_5_4_3_HalfFloat") + _text("")
        head = struct.pack("<II", ONLY_ACTIVE_VALUES, 2)
        head += _text("name") + _text("string") + _text(name)
        head += _text("is_saved_as_half_float") + _text("bool") + _text("\1")
        head += _text("AffineMap") + np.diag([voxel_size] * 3 + [1]).astype("<f8").tobytes()
        topology, values = _tree(parts)
        start = len(data) + 24
        middle = start + len(head) + len(topology)
        data += struct.pack("<qqq", start, middle, middle + len(values)) + head + topology + values
    file.write_bytes(data)


def _text(words: str) -> bytes:
    return struct.pack("<I", len(words)) + words.encode()


def _mask(members: Iterable[int], size: int) -> bytes:
    bits = np.zeros(size, bool)
    bits[list(members)] = True
    return np.packbits(bits, bitorder="little").tobytes()


def _branch(children: Iterable[int], size: int) -> bytes:
    return _mask(children, size) + _mask([], size) + b"\0"


def _place(voxel: Voxel, shift: int, bits: int) -> int:
    x, y, z = ((part >> shift) % (1 << bits) for part in voxel)
    return (x << 2 * bits) + (y << bits) + z


def _nodes(parts: Parts) -> dict[Voxel, dict[int, Leaves]]:
    roots: dict[Voxel, dict[int, Leaves]] = defaultdict(lambda: defaultdict(dict))
    for corner, values in parts.items():
        margins = [
            (at % 8, -(at + size) % 8) for at, size in zip(corner, values.shape, strict=True)
        ]
        padded = np.pad(values.astype(np.float16), margins)
        for block in np.ndindex(*(size // 8 for size in padded.shape)):
            leaf = padded[tuple(slice(8 * index, 8 * index + 8) for index in block)].ravel()
            x, y, z = (at - at % 8 + 8 * index for at, index in zip(corner, block, strict=True))
            if leaf.any():
                leaves = roots[x & -4096, y & -4096, z & -4096][_place((x, y, z), 7, 5)]
                place = _place((x, y, z), 3, 4)
                leaves[place] = leaves.get(place, 0) + leaf
    return roots


def _tree(parts: Parts) -> tuple[bytes, bytes]:
    roots = _nodes(parts)
    topology, values = [struct.pack("<IfII", 1, 0, 0, len(roots))], []
    for origin, branches in sorted(roots.items()):
        topology += [struct.pack("<iii", *origin), _branch(branches, 1 << 15)]
        for _, leaves in sorted(branches.items()):
            topology.append(_branch(leaves, 1 << 12))
            for place in sorted(leaves):
                leaf = leaves[place]
                topology.append(_mask(np.flatnonzero(leaf).tolist(), 512))
                values += [topology[-1], b"\0", leaf[leaf != 0].astype("<f2").tobytes()]
    return b"".join(topology), b"".join(values)
