"""A scene that Blender exports, beside Cycles' render of the original."""

import os
import sys
from math import log2
from pathlib import Path

import numpy as np

from workspace import Pixels, WorkspaceTest

SCRIPT = Path(__file__).resolve().with_name("export_from_blender.py")
FRAME, SEEDS, BLOCK = 6, 4, 16
LUMENS_PER_WATT = 683


class BlenderExport(WorkspaceTest):
    def block_means(self, name: str) -> tuple[Pixels, Pixels]:
        """Over the seeds, with the variance of that mean."""
        renders = [next(iter(self.read_exr(f"{name}{seed}.exr").values())) for seed in range(SEEDS)]
        stack = np.stack(renders)[..., :3]
        blocks = stack.reshape(SEEDS, -1, BLOCK, stack.shape[2] // BLOCK, BLOCK, 3).mean((2, 4))
        return blocks.mean(0), blocks.var(0, ddof=1) / SEEDS

    def check_blocks(self, format_name: str, files: list[str], conversion: str) -> None:
        self.run_shell(f"'{os.environ['BPY_PYTHON']}' '{SCRIPT}' {format_name} {FRAME} {SEEDS}")
        theirs, their_variance = self.block_means("cycles")
        self.assertGreater(theirs.min(), 0.005)
        for file in files:
            for seed in range(SEEDS):
                self.run_shell(
                    f"scrim render {file} --strict --frames {FRAME} --res 192x128 --spp 256"
                    f" --set {conversion} --seed {seed} --float -o scrim{seed}.exr"
                )
            ours, our_variance = self.block_means("scrim")
            noise = np.sqrt(our_variance + their_variance) / theirs
            errors = abs(ours / theirs - 1)
            with self.subTest(file):
                self.assertLess(noise.max(), 0.01)
                self.assertLess((errors - 3 * noise).max(), 0.03, errors.max(-1).round(3))

    def test_every_block_of_gltf_matches_cycles(self) -> None:
        conversion = f"asset.exposure={-log2(LUMENS_PER_WATT)}"
        self.check_blocks("gltf", ["plain.glb", "tangents.glb"], conversion)

    def test_every_block_of_usd_matches_cycles(self) -> None:
        self.environment["SCRIM_PYTHON"] = sys.executable
        self.check_blocks("usd", ["preview.usdz", "materialx.usda"], "Sun.exposure=2")
