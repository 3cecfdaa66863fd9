"""A temporary folder in which a test runs the program that $SCRIM names."""

import os
import struct
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import OpenEXR
from numpy.typing import NDArray

ASSETS = Path(__file__).resolve().parents[2] / "assets"

# As (row, column, channel).
Pixels = NDArray[np.float64]


class WorkspaceTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(TemporaryDirectory(prefix="scrim-")))
        programs = Path(os.environ["SCRIM"]).resolve().parent
        self.environment = os.environ | {"OCIO": "", "PATH": f"{programs}:{os.environ['PATH']}"}

    def run_shell(self, command: str, status: int = 0) -> str:
        done = subprocess.run(
            command, shell=True, cwd=self.folder, env=self.environment, capture_output=True
        )
        printed = (done.stdout + done.stderr).decode(errors="replace")
        self.assertEqual(done.returncode, status, printed)
        return printed

    def read_exr(self, name: str) -> dict[str, Pixels]:
        """Colour layers by name. The beauty is "RGB"."""
        channels = OpenEXR.File(str(self.folder / name)).channels()
        return {layer: channel.pixels.astype(np.float64) for layer, channel in channels.items()}

    def write_exr(self, name: str, layers: dict[str, Pixels], stored_as: str = "<f4") -> None:
        """Write RGB layers without compression. The beauty is the one named ""."""
        planes = {
            f"{layer}.{letter}".lstrip(".").encode(): pixels[..., index].astype(stored_as)
            for layer, pixels in layers.items()
            for index, letter in enumerate("RGB")
        }
        channels = sorted(planes)
        height, width = planes[b"R"].shape
        layout = struct.pack("<4i", planes[b"R"].itemsize // 2, 0, 1, 1)
        window = struct.pack("<4i", 0, 0, width - 1, height - 1)
        attributes = {
            b"channels\0chlist": b"".join(name + b"\0" + layout for name in channels) + b"\0",
            b"compression\0compression": b"\0",
            b"dataWindow\0box2i": window,
            b"displayWindow\0box2i": window,
        }
        long_names = 0x400
        header = struct.pack("<2i", 20000630, 2 | long_names)
        for key, value in attributes.items():
            header += key + b"\0" + struct.pack("<i", len(value)) + value
        header += b"\0"
        rows = [b"".join(planes[name][y].tobytes() for name in channels) for y in range(height)]
        chunks = [struct.pack("<2i", y, len(row)) + row for y, row in enumerate(rows)]
        offsets = len(header) + 8 * height + len(chunks[0]) * np.arange(height, dtype="<i8")
        (self.folder / name).write_bytes(header + offsets.tobytes() + b"".join(chunks))
