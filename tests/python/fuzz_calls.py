"""Calls the module at random, and fails on anything but `scrim.Error`.

usage: fuzz_calls.py FIRST_SEED COUNT. It prints each seed before it runs it, and writes files in
the working folder.
"""

import contextlib
import inspect
import math
import random
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import scrim
from scrim import _core
from small_scenes import SQUARE, TWO_TRIANGLES, card

NUMBERS = [0, 1, -1, 2, 3, 7, 0.5, 1e-30, -0.0, 1e30, 1e300, math.nan, math.inf, -math.inf]
NUMBERS += [2**31 - 1, -(2**31), 2**31, 2**63, 10**5000]
WORDS = ["", "paint", "card", "sky", "beauty", "all", "Z", "N", "albedo", "variance", "A", "R"]
WORDS += ["a\0b", "\ud800", "\udcff", "x" * 300, "." * 100_000, "a.exr", "b.png", "c.tif", "*"]
WORDS += ["gamma", "scrim/samples", "channels", "dataWindow", "chromaticities", "light_group_a"]
DTYPES = ["f4", "f4", "f8", ">f4", "f2", "i4", "i4", "i8", "u1", "u8", "?", "c8", "O", "U2", "g"]
TYPES = _core.node_types()

# With these the work is long, and not wrong.
COSTLY = {"width", "height", "sample_count", "spp", "resolution", "overscan", "subdivision_level"}
COSTLY |= {"edge_length", "noise", "time_limit", "seconds"}


class Fuzzer:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.numpy = np.random.default_rng(seed)
        self.scene = card(side=4)
        self.scene.add("shape", "mesh", "mesh", positions=SQUARE / 2, indices=TWO_TRIANGLES)
        self.nodes = self.scene.nodes() + card().nodes()[:1]
        self.images = [scrim.render(self.scene, spp=1, aovs=["all"])]
        self.session = scrim.Session(self.scene, spp=2)

    def pick(self, options: Any) -> Any:  # noqa: ANN401
        return self.random.choice(list(options))

    def array(self) -> Any:  # noqa: ANN401
        sides = [
            self.pick([0, 1, 2, 3, 3, 4, 4, 4, 12]) for _ in range(self.pick([0, 1, 2, 2, 3, 3, 4]))
        ]
        values = np.array(self.numpy.uniform(-0.2, self.pick([1, 4]), sides))
        if values.size and self.random.random() < 0.3:
            values.flat[self.random.randrange(values.size)] = self.pick(NUMBERS[:-1])
        with np.errstate(all="ignore"):
            values = values.astype(self.pick(DTYPES))
        return self.pick([values, values.T, np.flip(values), values.tolist()])

    def entries(self, kind: str, type: str, depth: int) -> dict[str, object]:
        names = [name.strip("<>") for name in _core.parameter_kinds(kind, type)] or ["nothing"]
        chosen = {self.pick(names) for _ in range(self.pick([0, 1, 1, 2, 3]))} - COSTLY
        return {name: self.value(depth + 1) for name in sorted(chosen)}

    def nested(self, depth: int) -> dict[str, object]:
        kind, type = self.pick(TYPES)
        entry = {"type": type, **self.entries(kind, type, depth)}
        if self.random.random() < 0.05:
            entry["itself"] = entry
        return entry

    def value(self, depth: int = 0) -> Any:  # noqa: ANN401
        makers: list[Callable[[], object]] = [
            *[lambda: self.pick(NUMBERS)] * 3,
            *[self.array] * 3,
            lambda: self.pick(WORDS),
            lambda: self.pick(self.nodes),
            lambda: self.pick(self.images),
            lambda: self.pick([None, True, False, object(), b"", b"\x89PNG", 1j, {}, self.scene]),
            lambda: tuple(self.pick(NUMBERS) for _ in range(self.pick([2, 3, 3, 4]))),
            lambda: np.diag([self.pick(NUMBERS[:-1]), 1.0, 1, 1]),
        ]
        if depth < 3:
            types = ["rgb", "ref", "spectrum", "blackbody", "regular", "irregular", "resources"]
            keys = ["value", "id", "filename", "temperature", "values", "path", 3]
            makers += [
                lambda: self.nested(depth),
                lambda: {"type": self.pick(types), self.pick(keys): self.value(depth + 1)},
                lambda: {self.pick(WORDS): self.value(depth + 1)},
                lambda: scrim.Blackbody(self.value(depth + 1)),
                lambda: scrim.Spectrum({self.pick(NUMBERS): self.value(depth + 1), 500: 1}),
                lambda: scrim.Animation({self.pick(NUMBERS): self.value(depth + 1), 0: np.eye(4)}),
            ]
        return self.pick(makers)()

    def add(self) -> None:
        kind, type = self.pick(TYPES)
        owner = self.pick([self.scene, self.scene, self.pick(self.nodes)])
        node = owner.add(kind, type, **self.entries(kind, type, 0))
        self.nodes.append(node)
        if kind == "bsdf":
            self.scene["card"]["bsdf"] = node
        if kind == "texture":
            self.scene["paint"]["reflectance"] = node

    def edit(self) -> None:
        node = self.pick(self.nodes)
        for name, value in self.entries(node.kind, node.type, 0).items():
            node[name] = value
        for name in node:
            repr(node[name])

    def delete(self) -> None:
        node = self.pick(self.nodes)
        self.pick([node.remove, lambda: node.__delitem__(self.pick([*node, self.value()]))])()

    def change_a_setting(self) -> None:
        settings: Any = self.session.settings
        settings[self.pick(sorted(scrim.Settings.__annotations__.keys() - COSTLY))] = self.value()

    def load_a_dictionary(self) -> None:
        scrim.load_dict({"type": "scene", "a": self.value(), self.pick(WORDS): self.nested(0)})

    def change_an_image(self) -> None:
        image = self.pick(self.images)
        name = self.pick(WORDS)
        if self.random.random() < 0.5:
            image.attributes[name] = self.value()
        else:
            shape = (image.height, image.width, self.pick([1, 3, 4]))
            image[name] = self.pick([self.value(), np.full(shape, float(self.pick(NUMBERS[:-1])))])
        image._repr_png_()

    def use_an_image(self) -> None:
        image = self.pick(self.images)
        uses: list[Callable[[], object]] = [
            lambda: scrim.write_image(self.pick(["a.exr", "b.png", "c.tif", "d.jpg"]), image),
            lambda: scrim.compare(image, self.pick([*self.images, image.copy()])),
            lambda: scrim.regrade(image, {self.pick(["default", "direct_diffuse", *image]): 2}),
            lambda: self.images.append(scrim.Image({self.pick(WORDS): self.array()})),
            lambda: scrim.denoise(image) if self.random.random() < 0.1 else None,
        ]
        self.pick(uses)()

    def call_anything(self) -> None:
        owner = self.pick([scrim, scrim, self.scene, self.session, self.pick(self.nodes)])
        skipped = ("bake_environment", "Settings", "Diagnostic", "Error", "NotFoundError")
        names = [name for name in dir(owner) if not name.startswith("_") and name not in skipped]
        function = getattr(owner, self.pick([*names, "__repr__"]))
        if not callable(function) or function in (scrim.SceneWarning, scrim.__repr__):
            return
        arguments, keywords = [], {}
        for name, slot in inspect.signature(function).parameters.items():
            if slot.default is slot.empty and slot.kind != slot.VAR_KEYWORD:
                arguments.append(self.value())
            elif self.random.random() < 0.3 and slot.kind != slot.VAR_KEYWORD:
                keywords[name] = self.value()
        if function is scrim.render:
            keywords["spp"] = 1
        function(*arguments, **keywords)

    def run(self, counts: Counter[str]) -> None:
        edits = [self.add, self.add, self.edit, self.edit, self.delete, self.change_a_setting]
        others = [self.load_a_dictionary, self.change_an_image, self.use_an_image]
        for _ in range(40):
            sound = self.scene._native.copy()
            with contextlib.suppress(scrim.Error):
                self.pick([*edits, *others, self.call_anything, self.call_anything])()
                counts["calls"] += 1
            try:
                self.images[1:2] = [self.session.render()]
                counts["renders"] += 1
            except scrim.Error as error:
                assert str(error)
                counts["refusals"] += 1
                self.scene._native.assign(sound)
                self.session.settings = {"spp": 2}


def main() -> None:
    first, count = map(int, sys.argv[1:])
    warnings.simplefilter("ignore", scrim.SceneWarning)
    counts: Counter[str] = Counter()
    for seed in range(first, first + count):
        print(seed, flush=True)
        for name in ("a.exr", "b.png", "c.tif"):
            Path(name).unlink(missing_ok=True)
        Fuzzer(seed).run(counts)
    print(counts["calls"], counts["renders"], counts["refusals"])


if __name__ == "__main__":
    main()
