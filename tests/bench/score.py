"""Scoring renders by their time to equal error, and showing that beside a peer's."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean

from comparison import Comparison, stack
from images import Pixels
from noise import block_means, relative_error, shared_reference
from render import Render

SEEDS = (1, 2)
ERROR_FLOOR = 1e-12  # Keeps the ratios of noiseless scenes finite.


@dataclass(frozen=True)
class Score:
    """One renderer on one scene. Rates are per sample really taken, which keeps them fair."""

    samples_per_pixel: int
    samples_per_second: float
    error_per_sample: float
    block_error_per_sample: float  # Of 8x8 means, where smoothing the grain gains nothing.
    render_seconds: float
    load_seconds: float
    peak_memory_bytes: int

    @property
    def cost(self) -> float:
        """Error times time. The sample count cancels."""
        return max(self.error_per_sample, ERROR_FLOOR) / self.samples_per_second

    @property
    def block_cost(self) -> float:
        return max(self.block_error_per_sample, ERROR_FLOOR) / self.samples_per_second


@dataclass(frozen=True)
class Race:
    """Scrim and a peer on one scene."""

    ours: Score
    theirs: Score
    peer_cached: bool

    @property
    def speed_up(self) -> float:
        return self.theirs.cost / self.ours.cost

    @property
    def block_speed_up(self) -> float:
        return self.theirs.block_cost / self.ours.block_cost

    def cells(self) -> dict[str, str]:
        scores = (self.ours, self.theirs)
        return {
            "M samples/s": " / ".join(f"{s.samples_per_second / 1e6:.2f}" for s in scores),
            "error a sample": " / ".join(f"{s.error_per_sample:.3g}" for s in scores),
            "load, s": " / ".join(f"{s.load_seconds:.2f}" for s in scores),
            "peak MB": " / ".join(f"{s.peak_memory_bytes / 1e6:.0f}" for s in scores),
            "speed-up": f"{self.speed_up:.2f}x" + " (cached)" * self.peer_cached,
            "in 8x8 blocks": f"{self.block_speed_up:.2f}x",
        }

    def figures(self, peer: str) -> dict[str, object]:
        return {
            "scrim": asdict(self.ours),
            peer: asdict(self.theirs),
            "speed_up": self.speed_up,
            "block_speed_up": self.block_speed_up,
            "peer_cached": self.peer_cached,
        }


HEADINGS = ("M samples/s", "error a sample", "load, s", "peak MB", "speed-up", "in 8x8 blocks")


def distinct_images(renders: list[Render]) -> Pixels:
    """Repeats bring new times but the same images, so only the first round's are used."""
    return stack(renders[: len(SEEDS)])


def race(comparison: Comparison) -> Race:
    ours, theirs = comparison.ours, comparison.theirs
    reference = shared_reference(distinct_images(ours), distinct_images(theirs))
    return Race(_score(ours, reference), _score(theirs, reference), comparison.peer_cached)


def mean_speed_ups(races: list[Race]) -> tuple[float, float]:
    """In pixels, and in blocks."""
    return (
        geometric_mean(race.speed_up for race in races),
        geometric_mean(race.block_speed_up for race in races),
    )


def mean_rows(races: list[Race]) -> list[dict[str, str]]:
    """The foot of a table, if it has a body."""
    if not races:
        return []
    pixels, blocks = (f"**{mean:.2f}x**" for mean in mean_speed_ups(races))
    label = f"**geometric mean of {len(races)}**"
    return [{"scene": label, "speed-up": pixels, "in 8x8 blocks": blocks}]


def legend(peer: str, races: list[Race]) -> str:
    text = f"Pairs are Scrim / {peer}. The speed-up is at equal error, of pixels or of blocks."
    if any(race.peer_cached for race in races):
        text += " Cached rows reuse the peer's images and times: do not quote them."
    return text


def write_json(file: Path, races: list[Race], details: Mapping[str, object]) -> None:
    pixels, blocks = mean_speed_ups(races) if races else (None, None)
    file.parent.mkdir(parents=True, exist_ok=True)
    summary = {"speed_up": pixels, "block_speed_up": blocks, **details}
    file.write_text(json.dumps(summary, indent=2) + "\n")


def _score(renders: list[Render], reference: Pixels) -> Score:
    height, width, _ = reference.shape
    images, samples = distinct_images(renders), renders[0].samples_per_pixel
    seconds = min(render.render_seconds for render in renders)
    block_error = relative_error(block_means(images), block_means(reference))
    return Score(
        samples_per_pixel=samples,
        samples_per_second=width * height * samples / seconds,
        error_per_sample=samples * relative_error(images, reference),
        block_error_per_sample=samples * block_error,
        render_seconds=seconds,
        load_seconds=min(render.load_seconds for render in renders),
        peak_memory_bytes=max(render.peak_memory_bytes for render in renders),
    )
