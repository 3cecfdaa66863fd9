"""`--denoise`, with the library that $SCRIM_OIDN names."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from workspace import ASSETS, WorkspaceTest

RENDER = f"scrim {ASSETS}/scenes/room/scene.xml --res 64x48 --float"


class Denoise(WorkspaceTest):
    def test_it_lowers_the_error_and_keeps_the_noisy_beauty(self) -> None:
        self.run_shell(f"{RENDER} --spp 512 --seed 1 -o truth.exr")
        self.run_shell(f"{RENDER} --spp 4 -o plain.exr")
        self.run_shell(f"{RENDER} --spp 4 --denoise -o clean.exr --preview clean.png")
        truth, clean = self.read_exr("truth.exr")["RGB"], self.read_exr("clean.exr")
        self.assertEqual(set(clean), {"RGB", "noisy"})
        assert_array_equal(clean["noisy"], self.read_exr("plain.exr")["RGB"])
        errors = {name: np.median(np.abs(pixels - truth)) for name, pixels in clean.items()}
        self.assertLess(errors["RGB"], 0.5 * errors["noisy"])

    def test_layers_still_sum_and_seeds_still_agree(self) -> None:
        for seed in (1, 2):
            self.run_shell(f"{RENDER} --spp 16 --denoise --aov all --seed {seed} -o {seed}.exr")
        layers = self.read_exr("1.exr")
        groups = [pixels for name, pixels in layers.items() if name.startswith("light_group")]
        assert_allclose(sum(groups), layers["RGB"], rtol=1e-5)
        self.run_shell("scrim diff 1.exr 2.exr")

    def test_any_number_of_threads_gives_the_same_bits(self) -> None:
        for threads in (1, 3):
            self.run_shell(f"{RENDER} --spp 4 --denoise -t {threads} -o {threads}.exr")
        self.run_shell("scrim diff 1.exr 3.exr --exact")

    def test_lookdev_takes_it(self) -> None:
        for name, flag in (("plain", ""), ("clean", "--denoise")):
            self.run_shell(f"scrim lookdev --furnace --res 64x48 --spp 1 {flag} -o {name}.exr")
        plain, clean = (
            self.read_exr(f"{n}.exr")["RGB"][33:49, 27:43, 0] for n in ("plain", "clean")
        )
        self.assertLess(clean.std(), 0.5 * plain.std())

    def test_a_missing_library_is_explained_before_the_render(self) -> None:
        printed = self.run_shell(f"SCRIM_OIDN=./none.so {RENDER} --denoise -o out.exr", status=2)
        self.assertIn("pyoidn", printed)
        self.assertFalse((self.folder / "out.exr").exists())
