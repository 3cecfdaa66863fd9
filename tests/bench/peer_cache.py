"""Keeping Mitsuba's renders between runs, for tuning Scrim without waiting for the peer."""

import hashlib
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import numpy as np

from render import Render, Renderer


class CachedPeer:
    """Renders each seed once, and from then on replays its image and its times."""

    def __init__(self, peer: Renderer, cache: Path, source: Path, rewritten: Path) -> None:
        self._peer = peer
        self._folder = cache / f"{rewritten.stem}-{_fingerprint(source, rewritten)}"
        self.replayed = False

    def render(self, seed: int) -> Render:
        file = self._folder / f"{seed}.npz"
        if file.exists():
            self.replayed = True
            with np.load(file) as saved:
                numbers = {name: saved[name].item() for name in saved if name != "image"}
                return Render(image=saved["image"], **numbers)
        render = self._peer.render(seed)
        self._folder.mkdir(parents=True, exist_ok=True)
        partial = file.with_suffix(".partial.npz")  # An interrupted run must leave no bad entry.
        np.savez(partial, **asdict(render))
        partial.replace(file)
        return render


def _fingerprint(source: Path, rewritten: Path) -> str:
    """Changes with Mitsuba's version, the settings, or any file that the scene names."""
    text = rewritten.read_text(encoding="utf-8")
    assets = sorted(file for file in source.parent.rglob("*.*") if file.name in text)
    stamps = [(file.name, file.stat().st_mtime_ns) for file in assets]
    return hashlib.sha256(repr((version("mitsuba"), text, stamps)).encode()).hexdigest()[:12]
