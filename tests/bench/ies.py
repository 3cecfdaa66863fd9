#!/usr/bin/env python3
"""Measure the flux that Scrim gives each IES file of a folder, in an integrating sphere.

    make ies DATA=FOLDER

If FOLDER/README.md has a table of file names and their lumens, it exits with 1 where one is off
by over 1%.
"""

import math
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import quoteattr

from options import base_parser
from scrim_command import Scrim
from table import markdown_table

TOLERANCE = 0.01

# Light that has bounced once in a white sphere is even.
SCENE = """<scene version="3.0.0">
    <integrator type="path"><integer name="max_depth" value="{depth}"/></integrator>
    <sensor type="perspective">
        <film type="hdrfilm">
            <integer name="width" value="64"/><integer name="height" value="64"/>
        </film>
    </sensor>
    <shape type="sphere">
        <boolean name="flip_normals" value="true"/>
        <bsdf type="diffuse"><rgb name="reflectance" value="1"/></bsdf>
    </shape>
    <emitter type="point"><string name="ies" value={profile}/></emitter>
</scene>"""


def flux_of(program: Path, profile: Path) -> float:
    radiances = []
    with TemporaryDirectory(prefix="scrim-ies-") as folder:
        scene = Path(folder, "sphere.xml")
        for depth in (2, 3):
            scene.write_text(SCENE.format(depth=depth, profile=quoteattr(str(profile.resolve()))))
            radiances.append(float(Scrim(program, scene, 1024).render(0).image.mean()))
    return (radiances[1] - radiances[0]) * (2 * math.pi) ** 2


def listed_fluxes(readme: Path) -> dict[str, float]:
    text = readme.read_text() if readme.exists() else ""
    rows = re.findall(r"^\| `(\w+)` \| [\d,.]+ \| ([\d,.]+)", text, re.MULTILINE)
    return {name: float(lumens.replace(",", "")) for name, lumens in rows}


def main() -> int:
    parser = base_parser(__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER", help="as above")
    options = parser.parse_args()
    listed, rows, worst = listed_fluxes(options.data / "README.md"), [], 0.0
    for profile in sorted(options.data.rglob("*.ies")):
        flux = flux_of(options.scrim, profile)
        row = {"file": profile.stem, "lumens": f"{flux:.5g}", "error": "not listed"}
        if profile.stem in listed:
            error = flux / listed[profile.stem] - 1
            row["error"], worst = f"{error:+.2%}", max(worst, abs(error))
        rows.append(row)
    print(markdown_table(["file", "lumens", "error"], rows))
    return 0 if rows and worst <= TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main())
