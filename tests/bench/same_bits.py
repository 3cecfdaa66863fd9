#!/usr/bin/env python3
"""Check that two builds of Scrim give the same results, byte for byte, and list what differs.

tests/bench/same_bits.py parent/bin/scrim build/bin/scrim --quick

Build both with -ffp-contract=off. The status is 1 if anything but the help or the reference
differs, and 2 if the old program cannot run a case.
"""

import difflib
import hashlib
import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import gettempdir, mkdtemp

from options import program
from same_bits_cases import Case, all_cases

ROOT = Path(__file__).resolve().parents[2]
INPUTS = {"assets": ROOT / "assets", "own": ROOT / "tests/bench/same_bits_scenes"}
EXR_MAGIC = b"\x76\x2f\x31\x01"
LINES_SHOWN = 12

# What varies between two runs of one program.
PROGRESS = re.compile(r"^\w+: \d+%.*\n", re.MULTILINE)
DURATION = re.compile(r"\b in \d[\d.]* s\b")
MEASURED = re.compile(r'("(?:\w+_seconds|peak_memory_bytes)": )[\d.e+-]+')


class CaseError(Exception):
    """A case that the old program refuses would compare two errors, and prove nothing."""


def digest_of(path: Path) -> str:
    files = sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]
    digest = hashlib.sha256()
    for file in files:
        if file.suffix != ".pyc":
            digest.update(str(file.relative_to(path)).encode() + file.read_bytes())
    return digest.hexdigest()


def run(scrim: Path, case: Case, inputs: dict[str, Path], folder: Path) -> list[str]:
    """Leaves the outputs and messages.txt in `folder`, and returns what the failures printed."""
    # Through links, messages name the same paths wherever the checkout is.
    for name, target in inputs.items():
        (folder / name).symlink_to(target)
    messages, failures = "", []
    for command in case.commands:
        done = subprocess.run(
            [scrim, *shlex.split(command)],
            cwd=folder,
            capture_output=True,
            text=True,
            errors="replace",
        )
        messages += f"$ scrim {command}\n{done.stdout}(stderr)\n{done.stderr}"
        messages += f"(status {done.returncode})\n"
        if done.returncode not in case.statuses:
            failures.append(f"scrim {command}\n{done.stderr}")
    for name in inputs:
        (folder / name).unlink()
    messages = messages.replace(str(scrim.parent.parent), "PREFIX").replace(str(folder), ".")
    (folder / "messages.txt").write_text(DURATION.sub("", PROGRESS.sub("", messages)))
    for stats in folder.glob("*stats.json"):
        stats.write_text(MEASURED.sub(r"\g<1>0", stats.read_text()))
    return failures


def exr_attributes(data: bytes) -> dict[str, bytes]:
    attributes, at = {}, 8
    while data[at] != 0:
        name_end = data.index(0, at)
        size_at = data.index(0, name_end + 1) + 1
        end = size_at + 4 + struct.unpack_from("<i", data, size_at)[0]
        attributes[data[at:name_end].decode()] = data[name_end:end]
        at = end
    return attributes


def describe(old: bytes, new: bytes) -> str:
    if old.startswith(EXR_MAGIC) and new.startswith(EXR_MAGIC):
        changed = {name for name, _ in exr_attributes(old).items() ^ exr_attributes(new).items()}
        return f"the header differs in {', '.join(sorted(changed))}" if changed else "pixels differ"
    if b"\0" in old + new:
        pairs = enumerate(zip(old, new, strict=False))
        first = next((i for i, (a, b) in pairs if a != b), min(len(old), len(new)))
        return f"differs from byte {first} of {len(old)}"
    before, after = (text.decode(errors="replace").splitlines() for text in (old, new))
    diff = list(difflib.unified_diff(before, after, n=0))[2:]
    lines = [f"\n    {line[:160]}" for line in diff if not line.startswith("@@")]
    return f"{len(lines)} lines differ" + "".join(lines[:LINES_SHOWN])


def differences(old: Path, new: Path) -> Iterator[str]:
    before, after = (
        {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}
        for folder in (old, new)
    )
    for name in sorted(before.keys() | after.keys()):
        if name not in before or name not in after:
            yield f"{name}: only the {'old' if name in before else 'new'} program wrote it"
        elif before[name] != after[name]:
            yield f"{name}: {describe(before[name], after[name])}"


@dataclass(frozen=True)
class Comparison:
    old: Path
    new: Path
    inputs: dict[str, Path]
    scratch: Path
    digests: dict[str, str]

    def old_results(self, case: Case) -> Path:
        used = [name for name in self.inputs if any(f"{name}/" in c for c in case.commands)]
        # A scene of `own` may include assets.
        key = repr((case.commands, [self.digests[name] for name in ("old", "assets", *used)]))
        kept = self.scratch / f"old-{hashlib.sha256(key.encode()).hexdigest()[:20]}"
        if not kept.exists():
            folder = Path(mkdtemp(prefix="running-", dir=self.scratch))
            failures = run(self.old, case, self.inputs, folder)
            if failures:
                shutil.rmtree(folder)
                raise CaseError(f"{case.name}: the old program failed in {failures[0]}")
            try:
                folder.rename(kept)
            except OSError:  # Another comparison got there first.
                shutil.rmtree(folder)
        return kept

    def report(self, case: Case) -> str:
        """Empty if the results are the same. Otherwise both sets of files are kept."""
        old, new = self.old_results(case), Path(mkdtemp(prefix="new-", dir=self.scratch))
        run(self.new, case, self.inputs, new)
        found = "".join(f"  {line}\n" for line in differences(old, new))
        if not found:
            shutil.rmtree(new)
            return ""
        return f"{case.name} ({old} and {new})\n{found}"


def parse_arguments() -> Namespace:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("old", type=program, metavar="OLD_SCRIM")
    add("new", type=program, metavar="NEW_SCRIM")
    add("--quick", action="store_true", help="leave out the slow cases")
    add("--only", type=re.compile, default="", metavar="PATTERN", help="a regex for cases' names")
    add("--list", action="store_true", help="print the cases' names, and run nothing")
    add("--scenes", type=Path, metavar="FOLDER", help="also every scene in this folder")
    scratch = Path(gettempdir(), f"scrim-same-bits-{os.getuid()}")
    add("--scratch", type=Path, default=scratch, metavar="FOLDER", help=f"default: {scratch}")
    arguments = parser.parse_args()
    if arguments.scenes and not arguments.scenes.is_dir():
        parser.error(f"{arguments.scenes} is not a folder")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    inputs = INPUTS | ({"public": arguments.scenes.resolve()} if arguments.scenes else {})
    cases = [
        case
        for case in all_cases(inputs)
        if arguments.only.search(case.name) and not (arguments.quick and case.is_slow)
    ]
    if not cases:
        raise CaseError("no case matches; see --list")
    if arguments.list:
        print("\n".join(case.name for case in cases))
        return 0

    arguments.scratch.mkdir(parents=True, exist_ok=True)
    digests = {name: digest_of(path) for name, path in inputs.items()}
    # The renderer is in the library, and this file decides what the kept results leave out.
    libraries = sorted(arguments.old.resolve().parents[1].glob("lib/**/libscrim*"))
    digests["old"] = "".join(map(digest_of, [arguments.old, *libraries, Path(__file__)]))
    scratch = arguments.scratch.resolve()
    comparison = Comparison(arguments.old, arguments.new, inputs, scratch, digests)
    with ThreadPoolExecutor(2) as pool:
        reports = list(zip(cases, pool.map(comparison.report, cases), strict=True))

    manual = [report for case, report in reports if report and case.is_manual]
    results = [report for case, report in reports if report and not case.is_manual]
    if manual:
        print("The help or the reference changed, which is no failure:\n" + "".join(manual))
    print("".join(results), end="")
    print(f"{len(results)} of {sum(not case.is_manual for case in cases)} cases differ")
    return 1 if results else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except CaseError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
