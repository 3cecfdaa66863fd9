"""What only the wheel promises. `make test-wheel` runs it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import scrim
from small_scenes import EXAMPLES, THREE_LIGHTS, command, run_python

PACKAGE = Path(scrim.__file__).parent

# What the manylinux standard lets a wheel take from the system. Python itself needs expat.
RUNTIME = re.compile(r"(ld-linux-x86-64|lib(c|m|dl|rt|pthread|expat|gcc_s|stdc\+\+|z))\.so")


def libraries_loaded_by(*arguments: object, tunables: str = "") -> set[Path]:
    """By that program and its children, as the loader itself reports them."""
    variables = {"LD_DEBUG": "libs", "LD_DEBUG_OUTPUT": "loader", "GLIBC_TUNABLES": tunables}
    subprocess.run(list(map(str, arguments)), env=os.environ | variables, check=True)
    log = ""
    for path in Path().glob("loader.*"):
        log += path.read_text()
        path.unlink()
    return {Path(name).resolve() for name in re.findall(r"calling init: (/.*)", log)}


def test_no_library_comes_from_outside_the_environment() -> None:
    script = f"""if True:
        import scrim
        context = scrim.Context(color_config={str(THREE_LIGHTS.with_name("studio.ocio"))!r})
        for name in ("fire/scene.xml", "top.glb", "forest/scene.xml"):
            image = scrim.render({str(EXAMPLES)!r} + "/" + name, max_resolution=16, spp=1)
        scrim.write_image("picture.tif", scrim.Image(image["beauty"], context=context))
    """
    pythons_own = libraries_loaded_by(sys.executable, "-c", "import numpy, importlib.metadata")
    program = PACKAGE / "bin/scrim"
    small = ("--max-res", 16, "--spp", 1)
    for loaded in (
        libraries_loaded_by(sys.executable, "-c", script) - pythons_own,
        libraries_loaded_by(program, "render", EXAMPLES / "fire/scene.xml", "-o", "a.jpg", *small),
    ):
        bundled = {path for path in loaded if path.is_relative_to(Path(sys.prefix).resolve())}
        assert [path for path in loaded - bundled if not RUNTIME.match(path.name)] == []
        for name in ("libscrim", "libembree", "libopenvdb", "libOpenImageIO", "libOpenColorIO"):
            assert any(path.name.startswith(name) for path in bundled), name


@pytest.mark.parametrize(
    ("needed", "hidden", "folder"),
    [
        ("avx512vl", "", "lib/glibc-hwcaps/x86-64-v4"),
        ("avx2", "-AVX512F", "lib/glibc-hwcaps/x86-64-v3"),
        ("sse4_2", "-AVX512F,-AVX2", "lib"),
    ],
)
def test_the_best_instruction_set_is_loaded(needed: str, hidden: str, folder: str) -> None:
    if needed not in Path("/proc/cpuinfo").read_text().split():
        pytest.skip(f"this processor lacks {needed}")
    script = f"import scrim; scrim.write_image('ours.exr', scrim.render({str(THREE_LIGHTS)!r}))"
    for arguments in (
        (sys.executable, "-c", script),
        ("scrim", "render", THREE_LIGHTS, "-o", "theirs.exr"),
        ("scrim", "lookdev", "--res", "16x12", "--spp", 1, "-o", "sheet.png"),
    ):
        loaded = libraries_loaded_by(*arguments, tunables=f"glibc.cpu.hwcaps={hidden}")
        assert (PACKAGE / folder / "libscrim.so.0").resolve() in loaded
    assert Path("ours.exr").read_bytes() == Path("theirs.exr").read_bytes()


@pytest.mark.parametrize("name", ["photo.avif", "photo.DNG"])
def test_a_format_that_it_lacks_is_named(name: str) -> None:
    command("render", THREE_LIGHTS, "-o", "photo.tif")
    Path("photo.tif").rename(name)
    with pytest.raises(scrim.Error, match=r"no reader for .*build Scrim from source"):
        scrim.read_image(name)


def test_each_bundled_library_has_its_notice() -> None:
    notices = " ".join(path.name for path in (PACKAGE / "share/scrim/licenses").iterdir())
    for library in PACKAGE.with_name("scrim.libs").iterdir():
        name = re.split(r"[-_.]", library.name.lower().removeprefix("lib"))[0]
        assert {"iex": "openexr", "ilmthread": "openexr"}.get(name, name) in notices


def test_openimageio_s_own_module_shares_the_process() -> None:
    subprocess.run(
        ["pip", "install", "-q", "--no-deps", "-t", ".", "OpenImageIO==3.2.3.0"], check=True
    )
    result = run_python(f"""
        import OpenImageIO, scrim
        scrim.write_image("picture.tif", scrim.render({str(THREE_LIGHTS)!r}))
        print(OpenImageIO.ImageBuf("picture.tif").spec().width)
    """)
    assert (result.returncode, result.stdout) == (0, "24\n"), result.stderr
