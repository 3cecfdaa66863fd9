"""Scenes whose pictures are known, and ways to run other processes."""

import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

import scrim

SOURCE = Path(__file__).resolve().parents[2]
EXAMPLES = SOURCE / "assets/examples"
THREE_LIGHTS = SOURCE / "tests/manual/files/scene.xml"

SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], np.float32)
TWO_TRIANGLES = np.array([(0, 1, 2), (0, 2, 3)])


def stage(side: int = 8, integrator: str = "path") -> scrim.Scene:
    """A camera that sees -1 to 1 in x and y from +z, under a white sky.

    A flat diffuse surface there has the colour of its reflectance.
    """
    scene = scrim.Scene()
    scene.add("integrator", integrator)
    scene.add(
        "sensor",
        "orthographic",
        to_world=scrim.look_at((0, 0, 5), (0, 0, 0)),
        film={"type": "hdrfilm", "width": side, "height": side, "rfilter": {"type": "box"}},
        sampler={"type": "sobol", "sample_count": 256},
    )
    scene.add("emitter", "constant", "sky", radiance=1)
    return scene


def card(reflectance: object = 0.5, side: int = 8) -> scrim.Scene:
    """A square that fills the picture of the stage."""
    scene = stage(side)
    paint = scene.add("bsdf", "diffuse", "paint", reflectance=reflectance)
    scene.add("shape", "rectangle", "card", bsdf=paint)
    return scene


def mean_color(scene: scrim.Scene) -> list[float]:
    return [float(x) for x in scrim.render(scene)["beauty"].mean(axis=(0, 1))]


def command(*arguments: object) -> str:
    """Runs `scrim`, and returns what it prints."""
    result = subprocess.run(["scrim", *map(str, arguments)], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def run_python(script: str) -> subprocess.CompletedProcess[str]:
    """In a process of its own, which can import this module. The timeout only ends a hang."""
    prelude = f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n"
    return subprocess.run(
        [sys.executable, "-c", prelude + textwrap.dedent(script)],
        capture_output=True,
        text=True,
        timeout=600,
    )
