"""Running Cycles. `bpy` needs an older NumPy than ours, so it has a Python of its own."""

import hashlib
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import parse

from render import NoPeerError, Render, load_render

HERE = Path(__file__).parent
WORKER = HERE / "cycles_worker.py"


@dataclass(frozen=True)
class Cycles:
    python: Path
    scene: Path
    samples: int
    guided: bool

    def render(self, seed: int) -> Render:
        with TemporaryDirectory(prefix="cycles-") as folder:
            output = Path(folder, "render.npz")
            flags = [f"--samples={self.samples}", f"--seed={seed}", *["--guided"] * self.guided]
            self._run(str(WORKER), str(self.scene), str(output), *flags)
            render = load_render(output)
        if render.render_seconds <= 0:
            raise NoPeerError("Cycles was too quick to time; take more samples")
        return render

    def identity(self) -> object:
        """Changes with Blender's version, the settings, the twin, or any file of the scene."""
        version = self._run("-c", "from importlib.metadata import version; print(version('bpy'))")
        names = parse(self.scene).iterfind(".//string[@name='filename']")
        files = [self.scene.parent / name.attrib["value"] for name in names]
        files += [self.scene, HERE / "cycles_twin.py"]
        digests = [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]
        return version, self.samples, self.guided, digests

    def _run(self, *arguments: str) -> str:
        command = [str(self.python), *arguments]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode != 0:
            complaint = (done.stderr.strip() or "no message").splitlines()[-1]
            raise NoPeerError(f"Cycles exited with {done.returncode}: {complaint}")
        return done.stdout
