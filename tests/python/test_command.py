"""The `scrim` command that comes with the package."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import scrim
from small_scenes import THREE_LIGHTS, command

GLOWING_SKY = """#usda 1.0
def Camera "camera" {}
def Sphere "behind" {
    double3 xformOp:translate = (0, 0, 5)
    uniform token[] xformOpOrder = ["xformOp:translate"]
}
def DomeLight "sky" {
    color3f inputs:color = (0.25, 0.5, 0.75)
}
"""


def test_it_has_the_version_of_the_package() -> None:
    as_module = subprocess.check_output([sys.executable, "-m", "scrim", "--version"], text=True)
    assert command("--version") == as_module == f"scrim {scrim.__version__}\n"


def test_it_passes_on_the_exit_status() -> None:
    assert subprocess.run(["scrim", "render", "missing.xml"], capture_output=True).returncode == 2


def test_lookdev_finds_its_rig() -> None:
    command("lookdev", "--res", "32x24", "--spp", 4, "-o", "sheet.png")
    assert scrim.read_image("sheet.png")["beauty"].std() > 0.02


def test_it_and_the_module_find_the_importer_of_stages() -> None:
    Path("sky.usda").write_text(GLOWING_SKY)
    command("render", "sky.usda", "-o", "theirs.exr", "--res", "8x6", "--spp", 1)
    image = scrim.render("sky.usda", resolution=(8, 6), spp=1)
    assert image["beauty"][3, 4].tolist() == pytest.approx([0.25, 0.5, 0.75])
    scrim.write_image("ours.exr", image)
    assert Path("ours.exr").read_bytes() == Path("theirs.exr").read_bytes()


def test_a_farm_job_names_a_program_that_works_outside_the_environment() -> None:
    command("farm", THREE_LIGHTS, "-o", "shot.####.exr", "--frames", "1-2", "--openjd", "job.json")
    job = json.loads(Path("job.json").read_text())
    program = job["steps"][0]["script"]["actions"]["onRun"]["command"]
    subprocess.run([program, "render", THREE_LIGHTS, "-o", "shot.exr"], env={}, check=True)
    assert scrim.read_image("shot.exr").width == 24
