#!/usr/bin/env python3
"""Load and render every material of each .mtlx file in a folder, and list what Scrim says of them.

    make materialx DATA=FOLDER

It exits with 1 if any file has a warning or an error.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from options import scrim_parser


def complaints_about(program: Path, materials: Path) -> str:
    with TemporaryDirectory(prefix="scrim-materialx-") as folder:
        small = ["--res", "16x12", "--spp", "4", "-o", str(Path(folder, "sheet.png"))]
        command = [str(program), "lookdev", str(materials), "--quiet", *small]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    return run.stderr or (f"{materials}: exit status {run.returncode}\n" if run.returncode else "")


def main() -> int:
    parser = scrim_parser(__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="FOLDER", help="as above")
    options = parser.parse_args()
    said = [complaints_about(options.scrim, path) for path in sorted(options.data.rglob("*.mtlx"))]
    print(f"{''.join(said)}{said.count('')} of {len(said)} files load with no warning")
    return 0 if said and not any(said) else 1


if __name__ == "__main__":
    sys.exit(main())
