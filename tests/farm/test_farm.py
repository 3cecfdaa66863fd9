"""`scrim farm` through a real Slurm, and through Open Job Description's own runner."""

import os
import signal
import subprocess
import sys
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

from slurm import running_slurm, wait_until

SCRIM = Path(os.environ["SCRIM"]).resolve()
FRAMES = (1001, 1002, 1003)
SCENE = """<scene version="3.0.0">
    <integrator type="path"/>
    <emitter type="constant"><float name="radiance" value="$light"/></emitter>
    <shape type="obj"><string name="filename" value="sail.####.obj"/></shape>
    <sensor type="perspective">
        <float name="fov" value="40"/>
        <transform name="to_world"><lookat origin="0,0,3" target="0,0,0" up="0,1,0"/></transform>
    </sensor>
</scene>"""


class Farm(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(TemporaryDirectory())) / """it's a "shot" $(of) `x`"""
        self.folder.mkdir()
        (self.folder / "shot.xml").write_text(SCENE)
        for index, frame in enumerate(FRAMES):
            sail = f"v -1 -1 0\nv 1 -1 0\nv {index - 1} 1 0\nf 1 2 3\n"
            (self.folder / f"sail.{frame}.obj").write_text(sail)

    def command(self, name: str, samples: int, *more: str) -> list[str]:
        flags = f"--frames 1001-1003 --res 128x128 -D light=2 --aov variance,Z --spp {samples}"
        return [str(SCRIM), name, "shot.xml", *flags.split(), *more]

    def assert_frames_are_as_rendered_here(self, samples: int) -> None:
        direct = self.command("render", samples, "-q", "-o", "direct.####.exr")
        subprocess.run(direct, cwd=self.folder, check=True)
        for frame in FRAMES:
            ours, theirs = (self.folder / f"{stem}.{frame}.exr" for stem in ("direct", "shot"))
            self.assertTrue(ours.read_bytes() == theirs.read_bytes(), frame)

    def kill_a_task_that_has_saved(self) -> bool:
        for process in Path("/proc").glob("[0-9]*"):
            try:
                words = os.fsdecode((process / "cmdline").read_bytes()).split("\0")
                outputs = [
                    w.partition("=")[2] for w in words if w.startswith(f"--output={self.folder}")
                ]
                if "--resume" in words and outputs and Path(outputs[0] + ".checkpoint").exists():
                    os.kill(int(process.name), signal.SIGKILL)
                    return True
            except OSError:
                continue  # It has just ended.
        return False

    def test_slurm_survives_a_killed_task(self) -> None:
        command = self.command("farm", 2048, "--shards=4", "--checkpoint=0.02", "--wait")
        with running_slurm() as environment:
            farm = subprocess.Popen(command, cwd=self.folder, env=environment)
            self.addCleanup(farm.kill)
            wait_until(self.kill_a_task_that_has_saved)
            self.assertEqual(farm.wait(timeout=400), 0)
        self.assert_frames_are_as_rendered_here(2048)
        self.assertEqual(list(self.folder.glob("*.farm/*.exr*[rt]")), [])
        self.assertIn(b"Every frame is finished", subprocess.check_output(command, cwd=self.folder))

    def test_openjd_runs_the_template(self) -> None:
        command = self.command("farm", 4, "--shards=2", "--openjd=job.json")
        subprocess.run(command, cwd=self.folder, check=True)
        openjd, template = Path(sys.executable).with_name("openjd"), self.folder / "job.json"
        subprocess.check_output([openjd, "check", template])
        self.assertIn(b"openjd_progress", subprocess.check_output([openjd, "run", template]))
        self.assert_frames_are_as_rendered_here(4)
