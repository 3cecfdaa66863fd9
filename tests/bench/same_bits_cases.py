"""The commands whose results same_bits.py compares."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

AOVS = "--aov all --path 'caustics=C<RD>[GS]+L' --path 'glossy=C<RG>.*'"
SMALL = "--max-res 40 --spp 8"
TRAINED = "--res 64x64 --spp 128"  # Guiding starts at 2^19 samples.
ROOM = "assets/scenes/room/scene.xml"
DEMO = "assets/scenes/demo/scene.xml"
PRELIT = "assets/examples/prelit/scene.xml"
COMMANDS = "render check comp diff test lookdev bake merge farm reference"


@dataclass(frozen=True)
class Case:
    """Commands that run in turn in an empty folder. All that they write or print is compared."""

    name: str
    commands: list[str]
    is_slow: bool = False
    is_manual: bool = False
    statuses: tuple[int, ...] = (0,)


def render(scene: str, flags: str, output: str = "out") -> str:
    return f"render {scene} {flags} --float -o {output}.exr --stats {output}.stats.json"


def xml_files(inputs: dict[str, Path], name: str, holding: str = "") -> list[str]:
    files = sorted(inputs[name].rglob("*.xml"))
    wanted = (file for file in files if holding.encode() in file.read_bytes())
    return [shlex.quote(f"{name}/{file.relative_to(inputs[name])}") for file in wanted]


def pictures(inputs: dict[str, Path]) -> Iterator[Case]:
    has_head = (inputs["assets"] / "examples/head.obj").exists()
    for scene in xml_files(inputs, "assets", "<sensor"):
        if has_head or not scene.endswith("head.xml"):
            # A render without AOVs takes other branches.
            commands = [render(scene, f"{SMALL} {AOVS}"), render(scene, SMALL, "plain")]
            yield Case(f"render/{scene}", commands)
    for material in sorted((inputs["assets"] / "materials").glob("*.xml")):
        flags = f"{SMALL} {AOVS} -D material={material.stem}"
        is_slow = material.stem not in ("car_paint", "glass", "skin")
        yield Case(f"material/{material.stem}", [render("assets/ball/scene.xml", flags)], is_slow)
    for accelerator in ("brute_force", "embree"):
        for scene in ("box", "media"):
            flags = f"{AOVS} -D accelerator={accelerator}"
            name, file = f"{scene}/{accelerator}", f"own/{scene}.xml"
            yield Case(name, [render(file, f"{SMALL} {flags}")])
            is_slow = name != "box/brute_force"
            yield Case(f"guiding/{name}", [render(file, f"{TRAINED} {flags}")], is_slow)
    yield Case("guiding/room", [render(ROOM, TRAINED)], is_slow=True)
    yield Case("guiding/prelit", [render(PRELIT, f"{TRAINED} {AOVS}")], is_slow=True)
    yield Case("noise/small", [render(DEMO, "--max-res 32 --spp 64 --noise 0.1")])
    yield Case("noise/guided", [render("own/box.xml", "--res 64x64 --spp 512 --noise 0.05")], True)
    yield Case("motion", [render("assets/examples/motion.xml", f"{SMALL} --frames 2-3", "out.#")])
    yield Case("direct", [render(DEMO, f"{SMALL} {AOVS} --integrator direct")])
    yield Case("flags", [render(ROOM, "--res 64x48 --spp 5 --crop 9,7,30,20 --seed 3 --clamp 2")])
    yield Case("watertight", [render("own/box.xml", f"{SMALL} -D watertight=true")])
    formats = ("out.exr", "out.png --exposure 1", "out.jpg --view filmic", "out.tif")
    yield Case("formats", [f"render own/box.xml {SMALL} -o {output}" for output in formats])
    for scene in ("ball/scene.xml", "examples/kulla_conty.xml"):
        flags = f"{SMALL} --aov light_groups,data,cryptomatte --integrator split_sum"
        yield Case(f"split_sum/{scene}", [render(f"assets/{scene}", flags)])


def long_renders() -> Iterator[Case]:
    for name, scene, size, samples, is_slow in (
        ("demo", DEMO, f"--max-res 80 {AOVS}", 4, False),
        ("prelit", PRELIT, "--max-res 80 --aov prelit,light_groups", 4, False),
        ("guided", "own/box.xml", "--res 128x64", 64, True),
    ):
        first, more = (f"{size} --spp {n} --checkpoint 1000" for n in (samples, 2 * samples))
        commands = [render(scene, first, "first"), render(scene, first)]
        yield Case(f"checkpoint/{name}", [*commands, render(scene, f"{more} --resume")], is_slow)
        flags = f"{size} --spp {samples} --shard"
        commands = [render(scene, f"{flags} {i}/2", f"part{i}") for i in range(2)]
        yield Case(f"shards/{name}", [*commands, "merge part1.exr part0.exr -o out.exr"], is_slow)


def tools() -> Iterator[Case]:
    gains = "--gain key=2 --gain fill=1,0.8,0.6"
    comps = [f"comp out.exr {gains} -o comp.{kind}" for kind in ("exr", "png", "html")]
    yield Case("comp/lights", [render(DEMO, f"{SMALL} --aov light_groups,shading"), *comps])
    plate = "comp out.exr --plate assets/examples/prelit/plate.jpg -o comp.exr"
    yield Case("comp/plate", [render(PRELIT, "--spp 1 --aov prelit"), plate], is_slow=True)

    changes = {"a": "", "b": "--seed 1", "c": "--max-depth 2"}
    flags = "--max-res 40 --spp 16 --aov variance,Z,albedo"
    commands = [render("own/box.xml", f"{flags} {more}", name) for name, more in changes.items()]
    for i, rest in enumerate(("b.exr", "c.exr", "b.exr --exact", "c.exr --threshold 0.1")):
        commands.append(f"diff a.exr {rest} --json {i}.json --report {i}.html")
    yield Case("diff", commands, statuses=(0, 1))

    yield Case("bake", ["bake assets/ball/studio.exr -o bake"], is_slow=True)
    gold, small = "lookdev assets/materials/gold.xml", "--res 24x24 --spp 4"
    yield Case("lookdev/sheet", [f"{gold} assets/materials/glass.xml {small} -o out.exr"])
    page = (
        f"{gold} {small} --wedge specular1_roughness=0:1:2 --env daylight --turntable 2 -o out.html"
    )
    yield Case("lookdev/page", [page, f"{gold} {small} --furnace -o out.png"], is_slow=True)


def messages(inputs: dict[str, Path]) -> Iterator[Case]:
    for name in ("assets", "own"):
        checks = [f"check {file}" for file in xml_files(inputs, name)]
        yield Case(f"check/{name}", checks, is_slow=name == "assets", statuses=(0, 2))
    flags = ["--spp 0", "--res 4", "--aov albdo", "--path 'a=C<'", "--crop 0,0,9999,1", "-s 3"]
    flags += ["--integrator pth", "-D unused=1 --strict", "--noise -1", "--frames 3-", "--sp 1"]
    commands = [f"check own/box.xml {flag}" for flag in flags]
    commands += ["check none.xml", "diff none.exr none.exr", "comp own/box.xml -o out.exr"]
    commands += ["merge assets/ball/studio.exr -o out.exr", "render own/box.xml --shard 2/2"]
    commands += ["render own/box.xml -o out.bmp", "render own/box.xml --time 0"]
    yield Case("check/flags", commands, statuses=(0, 2))
    helps = ["--help", *(f"{command} --help" for command in COMMANDS.split())]
    yield Case("help", helps, is_manual=True)
    yield Case("reference", ["reference", "reference --man"], is_manual=True)


def public_scenes(inputs: dict[str, Path]) -> Iterator[Case]:
    # Fragments and scenes that Scrim refuses still have messages to compare.
    for scene in xml_files(inputs, "public", "<scene"):
        commands = [f"check {scene}", render(scene, "--max-res 24 --spp 4 --aov all")]
        yield Case(scene, commands, statuses=(0, 2))


def all_cases(inputs: dict[str, Path]) -> list[Case]:
    cases = [*pictures(inputs), *long_renders(), *tools(), *messages(inputs)]
    return cases + list(public_scenes(inputs) if "public" in inputs else ())
