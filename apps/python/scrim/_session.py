"""Rendering."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

from . import _checks as check
from . import _core, _settings
from ._context import Context, given_or_shared
from ._errors import Diagnostic, Error, diagnostics_from, warn
from ._image import Image, Window
from ._load import load
from ._scene import Scene
from ._settings import Settings

Progress = Callable[[float], object]

_SECONDS_BETWEEN_POLLS = 0.02


@dataclass(frozen=True)
class SceneInfo:
    """A committed scene, with the settings applied."""

    shapes: int
    triangles: int
    instances: int
    materials: int
    lights: int
    frame: Window
    crop: Window
    spp: int
    max_depth: int
    """-1 is unlimited."""
    input_files: list[Path]


@dataclass(frozen=True)
class RenderStats:
    """Counts since the last commit or `resume`."""

    spp_reached: int
    """By the pixel with the fewest."""
    samples: int
    rays: int
    invalid_samples: int


class Session:
    """Renders one scene, and again after each edit, rebuilding only what has changed.

    The keywords are those of `Settings`. `threads` is short for a `Context` with so many.
    A session does one thing at a time, but any thread may call `cancel`.
    """

    def __init__(
        self,
        scene: Scene,
        *,
        context: Context | None = None,
        threads: int | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        if threads is not None and context is not None:
            raise Error("give threads or a context, not both")
        _settings.checked(settings)
        self.settings: Settings = settings
        """A dictionary. Changes take effect at the next commit."""
        self._scene = check.instance("scene", scene, Scene)
        self._context = given_or_shared(context) if threads is None else Context(threads=threads)
        self._native = _core.Session(self._context._native)
        self._lock = threading.Lock()
        self._committed: tuple[_core.Scene, dict[str, Any]] | None = None
        self._diagnostics: list[Diagnostic] = []
        self._has_film = self._is_finished = self._is_cancelled = False

    @property
    def scene(self) -> Scene:
        """The scene that it was given, and not a copy."""
        return self._scene

    @property
    def finished(self) -> bool:
        """Whether the last render reached its end."""
        return self._is_finished

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The warnings and notes of the last commit, and of the render since."""
        return list(self._diagnostics)

    def commit(self) -> list[Diagnostic]:
        """Checks and builds the scene, reads changed files again, and clears the film.

        `render` does this by itself after an edit. Returns the warnings and notes. After an
        `Error`, the session still has its last picture.
        """
        with self._busy():
            self._commit(_settings.checked(self.settings))
            return self.diagnostics

    def render(self, *, seconds: float | None = None, progress: Progress | None = None) -> Image:
        """Commits any edits, renders, and returns the picture.

        It pauses after `seconds`, on `cancel`, on Ctrl-C, or if `progress` raises. Call it again
        to go on; pauses never change the finished picture. `progress` gets the fraction that is
        done, on the calling thread. Other threads run meanwhile.
        """
        if seconds is not None:
            seconds = check.number("seconds", seconds, 0)
        if progress is not None and not callable(progress):
            raise check.refusal("progress", "a function", progress)
        with self._busy():
            try:
                self._commit_any_edits()
                self._native.start(seconds)
                self._wait(progress or (lambda _: None))
            finally:
                self._native.stop()
                self._is_cancelled = False
            found = diagnostics_from(self._native.stats().warnings)
            self._report([entry for entry in found if entry not in self._diagnostics])
            return self._image(self._native.image())

    def cancel(self) -> None:
        """Pauses the render that is under way or, if there is none, the next."""
        self._is_cancelled = True

    def image(self, *, noisy: bool = False) -> Image:
        """The film as it stands. With `noisy`, it is not denoised, whatever the settings say."""
        with self._film() as native:
            return self._image(
                native.noisy_image() if check.flag("noisy", noisy) else native.image()
            )

    def info(self) -> SceneInfo:
        """Commits any edits, and counts what the scene has."""
        with self._busy():
            self._commit_any_edits()
            info = self._native.info()
        return SceneInfo(
            info.shapes,
            info.triangles,
            info.instances,
            info.materials,
            info.lights,
            Window(*info.frame.unpack()),
            Window(*info.crop.unpack()),
            info.spp,
            info.max_depth,
            list(map(Path, info.input_files)),
        )

    def stats(self) -> RenderStats:
        """How far the render has come."""
        with self._film() as native:
            stats = native.stats()
        return RenderStats(stats.spp_reached, stats.samples, stats.rays, stats.invalid_samples)

    def save_checkpoint(self, path: check.StrPath) -> None:
        """Saves the film, as `scrim render --checkpoint` does."""
        with self._film() as native:
            native.save_checkpoint(check.path("path", path))

    def resume(self, path: check.StrPath) -> None:
        """Takes up a checkpoint of the same scene and settings. A higher `spp` adds samples."""
        with self._busy():
            self._commit_any_edits()
            self._native.resume(check.path("path", path))
            self._is_finished = False

    def write_deep_image(self, path: check.StrPath) -> None:
        """Writes the beauty by depth to an EXR. It needs the setting `deep`."""
        with self._film() as native:
            native.write_deep_image(check.path("path", path))

    def trim(self) -> None:
        """Frees what only makes the next commit fast, such as a second copy of each mesh."""
        with self._busy():
            self._native.trim()

    def __repr__(self) -> str:
        return f"<scrim.Session of {self._scene!r} with {self.settings!r}>"

    @contextmanager
    def _busy(self) -> Iterator[None]:
        if not self._lock.acquire(blocking=False):
            raise Error("the session is busy; wait for it, or call `cancel`")
        try:
            self._scene._busy_sessions.add(self)
            yield
        finally:
            self._scene._busy_sessions.discard(self)
            self._lock.release()

    @contextmanager
    def _film(self) -> Iterator[_core.Session]:
        with self._busy():
            if not self._has_film:
                raise Error("the session has no picture yet; call `render` or `commit` first")
            yield self._native

    def _commit_any_edits(self) -> None:
        settings = _settings.checked(self.settings)
        last = self._committed
        if last is None or not last[0].is_copy_of(self._scene._native) or last[1] != settings:
            self._commit(settings)

    def _commit(self, settings: dict[str, Any]) -> None:
        self._committed = None
        given = self._scene._native.copy()
        imported = self._native.commit(given, _settings.to_native(settings))
        if self._scene._native.is_copy_of(given):
            self._scene._native.assign(imported)  # The nodes of its assets can now be edited.
        self._has_film = self._is_finished = False
        shortage = self._native.check_memory()
        self._has_film = True
        self._committed = imported, settings
        self._diagnostics = []
        self._report(
            diagnostics_from(self._native.diagnostics() + ([shortage] if shortage else []))
        )

    def _report(self, diagnostics: list[Diagnostic]) -> None:
        self._diagnostics += diagnostics
        warn(diagnostics)

    def _wait(self, progress: Progress) -> None:
        reported, is_finished = 0.0, None
        while is_finished is None and not self._is_cancelled:
            is_finished = self._native.wait(_SECONDS_BETWEEN_POLLS)
            self._is_finished = bool(is_finished)
            fraction = 1.0 if is_finished else self._native.fraction_done()
            if fraction > reported:
                progress(reported := fraction)

    def _image(self, native: _core.Image) -> Image:
        return Image._adopt(native, self._context, self._native.info().output)


def render(
    scene: Scene | check.StrPath,
    *,
    progress: Progress | None = None,
    context: Context | None = None,
    threads: int | None = None,
    **settings: Unpack[Settings],
) -> Image:
    """Renders a scene or a file once, as `scrim render` would. See `Session`."""
    if not isinstance(scene, Scene):
        plain = _settings.checked(settings)
        width, height = (max(side, 1) for side in plain.get("resolution", (4, 3)))
        path = check.path("scene", scene)
        scene = load(path, frame=plain.get("frame"), aspect=width / height)
    return Session(scene, context=context, threads=threads, **settings).render(progress=progress)
