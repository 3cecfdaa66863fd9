#!/usr/bin/env python3
"""Search for the matrices in core/sampling/vertex_numbers.cpp, and print them.

Annealing lessens the variance of the scrambled points for a model of a path: a product of one rough
function for each number that it depends on (Dick and Pillichshammer 2010, chapter 13).
"""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

BITS = 8
VERTICES = 8
STEPS = 80_000

ROUGHNESS = 0.4  # The variance in one binary digit of a number, over that in the digit before.
FADE = 0.6  # The error that comes from one vertex, over that from the vertex before.

# The variance of the functions, relative to their squared means.
FILM, DIRECTION, ROULETTE, CHOICE = 0.4, 1.0, 0.5, 0.03

# Pixels take their samples in runs of these lengths, which matter this much.
RUNS = {4: 0.1, 8: 0.3, 16: 0.7, 32: 1.0, 64: 1.0, 128: 0.6, 256: 0.4}


def kernel() -> Values:
    """The covariance of two scrambled points, by the digits in which they differ."""
    shares = (1 - ROUGHNESS) * ROUGHNESS ** np.arange(BITS)
    alike = [(digits & -digits).bit_length() - 1 for digits in range(1, 1 << BITS)]
    return np.array([shares.sum(), *(shares[:count].sum() - shares[count] for count in alike)])


KERNEL = kernel()


def covariances(columns: list[int]) -> Values:
    """Of the first point with each of the others, along both axes."""
    x = np.zeros(1, int)
    for column in columns:
        x = np.concatenate([x, x ^ column])
    y = x
    for shift, mask in ((1, 0x55), (2, 0x33), (4, 0x0F)):
        y = y ^ ((y >> shift) & mask)
    return np.asarray(KERNEL[np.stack([x, y])])


def cost(film: Values, pairs: Values) -> float:
    """`pairs` are by vertex, purpose and axis. The first axis serves the light sample."""
    directions, roulette, choices = pairs.swapaxes(0, 1)
    sides = (1 + ROULETTE * roulette) * (1 + CHOICE * choices)
    sides[0, 1] = 1 + CHOICE * choices[0, 1]  # Roulette spares the first bounce.
    ends = sides * (1 + DIRECTION * directions).prod(axis=1, keepdims=True)
    arrivals = np.cumprod([(1 + FILM * film).prod(axis=0), *ends[:-1, 1]], axis=0)
    terms = arrivals * ends[:, 0] - 1
    variances = np.cumsum(FADE ** np.arange(VERTICES) @ (terms / terms[:, :1]))
    return float(np.log(variances[[run - 1 for run in RUNS]]) @ list(RUNS.values()))


def main() -> None:
    random = np.random.default_rng(1)

    def column(bit: int) -> int:
        return 1 << bit | int(random.integers(1 << bit))

    film = covariances([1 << bit for bit in range(BITS)])
    matrices = [[column(bit) for bit in range(BITS)] for _ in range(3 * VERTICES)]
    pairs = np.array([covariances(matrix) for matrix in matrices])
    by_vertex = pairs.reshape(VERTICES, 3, 2, -1)
    present = cost(film, by_vertex)
    for step in range(STEPS):
        index, bit = int(random.integers(len(matrices))), int(random.integers(1, BITS))
        changed = [*matrices[index][:bit], column(bit), *matrices[index][bit + 1 :]]
        pairs[index] = covariances(changed)
        tried = cost(film, by_vertex)
        if tried < present + 0.02 * (1 - step / STEPS) ** 3 * random.exponential():
            matrices[index], present = changed, tried
        pairs[index] = covariances(matrices[index])
    for first in range(0, len(matrices), 3):
        words = (f"0x{bytes(matrix[::-1]).hex()}" for matrix in matrices[first : first + 3])
        print("    {" + ", ".join(words) + "},")


if __name__ == "__main__":
    main()
