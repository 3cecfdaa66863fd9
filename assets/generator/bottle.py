"""A bottle of whisky with its label and stopper, and the beam of a spot light."""

import numpy as np

from generator.geometry import Array, Chart, lathe, rounded, smoothstep

STEPS = 64
LABEL_RADIUS, LABEL_BOTTOM, LABEL_TOP, LABEL_ARC = 0.803, 0.75, 1.75, 1.5

# Strokes in a box one unit high. An arc is its centre, its radii, and its angles in degrees.
Arc = tuple[float, float, float, float, float, float]
LETTERS: list[tuple[float, list[list[tuple[float, float]]], list[Arc]]] = [
    (0.56, [], [(0.28, 0.76, 0.24, 0.24, 25, 270), (0.28, 0.26, 0.28, 0.26, -160, 90)]),
    (0.82, [], [(0.48, 0.5, 0.48, 0.5, 45, 315)]),
    (
        0.6,
        [[(0, 0), (0, 1), (0.28, 1)], [(0, 0.46), (0.28, 0.46), (0.6, 0)]],
        [(0.28, 0.73, 0.27, 0.27, -90, 90)],
    ),
    (0, [[(0, 0), (0, 1)]], []),
    (0.9, [[(0, 0), (0.04, 1), (0.45, 0.2), (0.86, 1), (0.9, 0)]], []),
]


def glass() -> Array:
    """With a heavy base, and the inside of its wall."""
    outside = [(0, 0.002), (0.8, 0.002), (0.8, 2.3), (0.25, 2.62), (0.23, 3.15), (0.29, 3.17)]
    inside = [(0.29, 3.28), (0.16, 3.28), (0.17, 2.58), (0.72, 2.25), (0.72, 0.36), (0, 0.3)]
    return lathe(rounded(outside + inside, passes=3, reach=0.2), STEPS)


def whisky() -> Array:
    """It ends inside the glass, so that no air lies between them."""
    profile = [(0, 0.24), (0.76, 0.3), (0.76, 2.06), (0.7, 2.02), (0, 2.02)]
    return lathe(rounded(profile, passes=2, reach=0.02), STEPS)


def stopper() -> Array:
    profile = [(0, 3.285), (0.33, 3.285), (0.35, 3.62), (0, 3.63)]
    return lathe(rounded(profile, passes=3, reach=0.04), STEPS)


def label() -> Array:
    """It faces +Z."""
    angle = np.pi / 2 + LABEL_ARC * np.linspace(-0.5, 0.5, 25)
    height = np.array([[LABEL_BOTTOM], [LABEL_TOP]])
    parts = np.broadcast_arrays(LABEL_RADIUS * np.cos(angle), height, LABEL_RADIUS * np.sin(angle))
    return np.stack(parts, axis=-1)


def label_chart() -> Chart:
    """v runs down, and counts in circumferences."""
    height = (LABEL_TOP - LABEL_BOTTOM) / (2 * np.pi * LABEL_RADIUS)
    uvs = np.meshgrid(np.linspace(0, 1, label().shape[1]), [height, 0])
    return slice(None), np.stack(uvs, axis=-1)


def _arc(x: float, y: float, wide: float, high: float, start: float, end: float) -> Array:
    angle = np.radians(np.linspace(start, end, 40))
    return np.stack([x + wide * np.cos(angle), y + high * np.sin(angle)], axis=-1)


def _name() -> list[Array]:
    """Centred on x = 0."""
    gap, strokes, left = 0.36, [], 0.0
    for width, lines, arcs in LETTERS:
        own = [np.array(line, dtype=float) for line in lines] + [_arc(*arc) for arc in arcs]
        strokes += [stroke + np.array([left, 0]) for stroke in own]
        left += width + gap
    return [stroke - np.array([(left - gap) / 2, 0]) for stroke in strokes]


def _distance(points: Array, stroke: Array) -> Array:
    starts, edges = stroke[:-1], np.diff(stroke, axis=0)
    offsets = points[..., None, :] - starts
    along = np.clip((offsets * edges).sum(axis=-1) / (edges**2).sum(axis=-1), 0, 1)
    return np.asarray(np.linalg.norm(offsets - along[..., None] * edges, axis=-1).min(axis=-1))


def foil() -> Array:
    """1 where the label is gilded: a border, a rising sun and a name."""
    half = LABEL_RADIUS * LABEL_ARC / 2
    x, y = np.meshgrid(np.linspace(half, -half, 480), np.linspace(0.5, -0.5, 400))
    points = np.stack([x, y], axis=-1)
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    sun = np.array([0, 0.11])
    strokes = [(corners * np.array([half - 0.04, 0.46]), 0.006)]
    strokes += [(corners * np.array([half - 0.065, 0.435]), 0.002)]
    strokes += [(0.19 * stroke + np.array([0, -0.17]), 0.011) for stroke in _name()]
    strokes += [(_arc(0, 0, 0.1, 0.1, 0, 180) + sun, 0.006)]
    strokes += [(np.outer([0.14, 0.23], ray) + sun, 0.004) for ray in _arc(0, 0, 1, 1, 0, 180)[::3]]
    strokes += [(np.array([(-w, h), (w, h)]), 0.004) for w, h in ((0.3, -0.26), (0.16, -0.32))]
    inside = np.max([width - _distance(points, stroke) for stroke, width in strokes], axis=0)
    return smoothstep(-0.0015, 0.0015, inside)


def spot_profile() -> str:
    """As an IES file: a narrow beam, with a faint ring from the reflector."""
    angles = np.arange(0, 42, 2)
    candela = 1000 * np.exp(-((angles / 15) ** 2)) + 90 * np.exp(-(((angles - 26) / 4) ** 2))
    candela[-1] = 0
    lines = [
        "IESNA:LM-63-2002",
        "[TEST] Not measured",
        "[LUMINAIRE] A narrow spot",
        "TILT=NONE",
        f"1 -1 1 {len(angles)} 1 1 2 0 0 0",
        "1 1 10",
        " ".join(str(angle) for angle in angles),
        "0",
        " ".join(f"{value:.1f}" for value in candela),
    ]
    return "\n".join(lines) + "\n"
