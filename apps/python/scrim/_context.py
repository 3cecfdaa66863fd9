"""The threads, colour config and caches that work is done with."""

import os
from functools import lru_cache

from . import _checks as check
from . import _core


class Context:
    """Threads, a colour config and caches of textures and tables, which sessions may share.

    By default there is a thread for each CPU, 2048 MB for tiled and very large images, and the
    OpenColorIO config of `$OCIO`. An empty `color_config` means linear Rec. 709.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        texture_cache_megabytes: int | None = None,
        color_config: check.StrPath | None = None,
    ) -> None:
        self._native = _core.Context(
            check.optional(check.integer, "threads", threads),
            check.optional(check.integer, "texture_cache_megabytes", texture_cache_megabytes),
            check.optional(check.path, "color_config", color_config),
        )

    @property
    def threads(self) -> int:
        """The most that one call works on."""
        return self._native.threads()

    def __repr__(self) -> str:
        return f"<scrim.Context (threads: {self.threads})>"


@lru_cache(maxsize=1)
def _shared_context(color_config: str) -> Context:
    return Context(color_config=color_config)


def given_or_shared(context: Context | None) -> Context:
    if context is None:
        return _shared_context(os.environ.get("OCIO", ""))
    return check.instance("context", context, Context)
