"""Running Mitsuba in a process of its own, so that its memory and its crashes are its own."""

import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

import peer_worker
from render import NoPeerError, Render

WARM_UP_SEED = 0
LLVM_19_PATTERNS = ("*/libLLVM.so.19*", "*/libLLVM-19.so", "llvm-19/lib/libLLVM.so*")


class Mitsuba:
    def __init__(self, worker: Executor, scene: Path, warm_up: bool) -> None:
        self._worker = worker
        self._scene = scene
        self._needs_warm_up = warm_up

    def render(self, seed: int) -> Render:
        if self._needs_warm_up:
            # At full size, because the sample count and film size are compiled into the kernel.
            self._needs_warm_up = False
            self.render(WARM_UP_SEED)
        try:
            return self._worker.submit(peer_worker.render, self._scene, seed).result()
        except RuntimeError as error:
            raise NoPeerError(f"Mitsuba refused it: {' '.join(str(error).split())}") from error


@contextmanager
def start_mitsuba(scene: Path, *, warm_up: bool) -> Iterator[Mitsuba]:
    """The process starts, and loads the scene, when the first render is asked for."""
    _choose_llvm()
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as worker:
        yield Mitsuba(worker, scene, warm_up)


def mitsuba_identity(source: Path, rewritten: Path) -> object:
    """Changes with Mitsuba's version, the settings, or any file that the scene names."""
    text = rewritten.read_text(encoding="utf-8")
    assets = sorted(file for file in source.parent.rglob("*.*") if file.name in text)
    return version("mitsuba"), text, [(file.name, file.stat().st_mtime_ns) for file in assets]


def _choose_llvm() -> None:
    """Left alone, Dr.Jit may pick an older LLVM, which changes the peer's speed."""
    if "DRJIT_LIBLLVM_PATH" in os.environ:
        return
    found = [file for pattern in LLVM_19_PATTERNS for file in Path("/usr/lib").glob(pattern)]
    if not found:
        raise SystemExit("cannot find LLVM 19: install libllvm19, or set DRJIT_LIBLLVM_PATH")
    os.environ["DRJIT_LIBLLVM_PATH"] = str(found[0])
