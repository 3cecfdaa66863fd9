"""Running Scrim through its command line."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from images import read_exr
from render import Render, RenderError, ScrimRefusedError

EXIT_BAD_INPUT = 2

# Linux starts a child's peak memory at its parent's, so a small shell stands in as the parent.
# The trailing `exit` stops the shell from replacing itself with the command.
SMALL_PARENT = ("sh", "-c", '"$@"; exit $?', "sh")


@dataclass(frozen=True)
class Scrim:
    program: Path
    scene: Path
    samples: int
    options: Sequence[str] = ()

    def render(self, seed: int) -> Render:
        with TemporaryDirectory(prefix="scrim-") as folder:
            image_file, stats_file = Path(folder, "image.exr"), Path(folder, "stats.json")
            self._run("--seed", str(seed), "-o", str(image_file), "--stats", str(stats_file))
            image, stats = read_exr(image_file), json.loads(stats_file.read_text())
        if not np.isfinite(image).all():
            raise RenderError("Scrim wrote pixels that are not finite")
        return Render(
            image=image,
            samples_per_pixel=self.samples,
            load_seconds=stats["load_seconds"],
            render_seconds=stats["render_seconds"],
            peak_memory_bytes=stats["peak_memory_bytes"],
        )

    def _run(self, *arguments: str) -> None:
        command = [str(self.program), "render", str(self.scene), "--spp", str(self.samples)]
        command += ["--float", "-q", *self.options, *arguments]
        done = subprocess.run(
            [*SMALL_PARENT, *command], capture_output=True, text=True, errors="replace"
        )
        if done.returncode == EXIT_BAD_INPUT:
            raise ScrimRefusedError(f"Scrim refused it: {_complaint(done.stderr)}")
        if done.returncode != 0:
            raise RenderError(f"Scrim exited with {done.returncode}: {_complaint(done.stderr)}")


def _complaint(messages: str) -> str:
    """The first line that is neither a warning nor an indented quotation from the scene."""
    lines = [line for line in messages.splitlines() if line[:1].strip()] or ["no message"]
    return next((line for line in lines if "warning" not in line), lines[-1])
