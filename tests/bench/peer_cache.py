"""Keeping a peer's renders between runs, for tuning Scrim without waiting for them."""

import hashlib
from dataclasses import asdict
from pathlib import Path

import numpy as np

from render import Render, Renderer, load_render


class CachedPeer:
    """Renders each seed once, and from then on replays its image and its times."""

    def __init__(self, peer: Renderer, cache: Path, name: str, identity: object) -> None:
        """`identity` is all that the renders depend on, apart from their seeds."""
        self._peer = peer
        self._folder = cache / f"{name}-{hashlib.sha256(repr(identity).encode()).hexdigest()[:12]}"
        self.replayed = False

    def render(self, seed: int) -> Render:
        file = self._folder / f"{seed}.npz"
        if file.exists():
            self.replayed = True
            return load_render(file)
        render = self._peer.render(seed)
        self._folder.mkdir(parents=True, exist_ok=True)
        partial = file.with_suffix(".partial.npz")  # An interrupted run must leave no bad entry.
        np.savez(partial, **asdict(render))
        partial.replace(file)
        return render
