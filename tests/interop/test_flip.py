"""FLIP beside NVIDIA's own."""

import json

import flip_evaluator
import numpy as np

from workspace import ASSETS, WorkspaceTest


class Flip(WorkspaceTest):
    def test_means_agree_on_real_pairs(self) -> None:
        for scene in ("scenes/room", "scenes/outdoors", "ball"):
            render = f"scrim {ASSETS / scene}/scene.xml --res 128x96 --float"
            self.run_shell(f"{render} --spp 32 -o a.exr --preview a.png")
            self.run_shell(f"{render} --spp 2 --max-depth 3 -o b.exr --preview b.png")
            for extension, form in (("exr", "HDR"), ("png", "LDR")):
                with self.subTest(scene=scene, form=form):
                    self.run_shell(f"scrim diff a.{extension} b.{extension} --json d.json", 1)
                    ours = json.loads((self.folder / "d.json").read_text())["flip"]
                    pair = [str(self.folder / f"{name}.{extension}") for name in "ab"]
                    errors = flip_evaluator.evaluate(*pair, form, applyMagma=False)[0]
                    self.assertAlmostEqual(ours, float(np.mean(errors)), delta=2e-4)
