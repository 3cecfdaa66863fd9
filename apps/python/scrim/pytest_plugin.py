"""The fixture `check_image` and the option `--scrim-update`. pytest loads this by itself."""

import re
import zlib
from collections.abc import Iterable
from pathlib import Path

import pytest

from ._compare import Picture, to_image
from ._files import write_image
from ._scene import Scene
from ._session import render
from .testing import assert_same

__all__ = ["ImageCheck", "check_image"]


def _file_name(name: str) -> str:
    """Different names stay different."""
    safe = re.sub(r"[^\w.\[\]=,+-]", "_", name)[:150]
    return safe if safe == name else f"{safe}-{zlib.crc32(ascii(name).encode()):08x}"


class ImageCheck:
    """Compares pictures with their references, in `references/MODULE/` beside the test's file."""

    def __init__(self, folder: Path, test: str, scratch: Path, *, updates: bool) -> None:
        self._folder = folder
        self._test = test
        self._scratch = scratch
        self._updates = updates
        self._used: set[Path] = set()

    def __call__(
        self,
        picture: Picture | Scene,
        name: str = "",
        *,
        exact: bool = False,
        threshold: float | None = None,
        layers: Iterable[str] = (),
    ) -> None:
        """Fails the test if the picture has changed. A scene is rendered with "variance".

        `name` tells the pictures of one test apart. The rest is as in `scrim.compare`.
        """
        __tracebackhide__ = True
        stem = _file_name(f"{self._test}.{name}" if name else self._test)
        reference = self._folder / f"{stem}.exr"
        if reference in self._used:
            pytest.fail("give each picture of a test a name of its own")
        self._used.add(reference)
        if isinstance(picture, Scene):
            picture = render(picture, extra_aovs=["variance"])
        image = to_image("picture", picture)

        if self._updates:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_image(reference, image, float_output=True)
            return
        if not reference.exists():
            pytest.fail(f"there is no {reference}; make it with --scrim-update")
        try:
            assert_same(reference, image, exact=exact, threshold=threshold, layers=layers)
        except AssertionError as error:
            kept = self._scratch / reference.name
            write_image(kept, image, float_output=True)
            error.add_note(f"To see them: scrim diff '{reference}' '{kept}' --report diff.html")
            raise


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption(
        "--scrim-update", action="store_true", help="write the references of check_image"
    )


@pytest.fixture
def check_image(request: pytest.FixtureRequest, tmp_path: Path) -> ImageCheck:
    """Compares a render, an array or a scene with its reference. Noise passes; a change fails."""
    return ImageCheck(
        request.path.parent / "references" / request.path.stem,
        request.node.nodeid.partition("::")[2].replace("::", "."),
        tmp_path,
        updates=request.config.getoption("--scrim-update"),
    )
