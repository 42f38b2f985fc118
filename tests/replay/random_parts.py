"""Seeded parts that differ from the fixtures in wire, spring-back and kind of bend."""

import math
import random

import numpy as np
from replay import X, Z, turn

MATERIALS = ["mild-steel", "stainless-302", "music-wire", "aluminium-6061", "copper"]
SMALL_FORMER, LARGE_FORMER = 2.0, 11.0  # only twin-turret has the large one
Bend = tuple[float, float, float]  # rotation, angle, radius


def planar(rng: random.Random, diameter: float) -> list[Bend]:
    radius = SMALL_FORMER + diameter / 2
    return [(rng.choice([0, 180]), rng.uniform(15, 115), radius) for _ in range(rng.randint(2, 6))]


def spatial(rng: random.Random, diameter: float) -> list[Bend]:
    return [(rng.uniform(-180, 180), angle, radius) for _, angle, radius in planar(rng, diameter)]


def shallow(rng: random.Random, diameter: float) -> list[Bend]:
    """Leaves its plane only a little, so that it can clear a flat bed."""
    return [(rng.uniform(-20, 20), angle / 2, radius) for _, angle, radius in planar(rng, diameter)[:3]]


def u_bend(rng: random.Random, diameter: float) -> list[Bend]:
    """Has a half turn on the large former: a radius of 12 mm in 2 mm wire."""
    bends = rng.choice([planar, spatial])(rng, diameter)[:4]
    at = rng.randrange(len(bends))
    bends[at] = (bends[at][0], 180.0, LARGE_FORMER + diameter / 2)
    return bends


def wide_angle(rng: random.Random, diameter: float) -> list[Bend]:
    """Has a bend beyond the 135 degrees of the desktop tool, which takes it in two strokes."""
    bends = rng.choice([planar, spatial])(rng, diameter)[:3]
    at = rng.randrange(len(bends))
    bends[at] = (bends[at][0], rng.uniform(136, 158), bends[at][2])
    return bends


def curved(rng: random.Random, diameter: float) -> list[Bend]:
    """In space, with radii from the smallest former's to 200 mm, evenly on a log scale."""
    smallest = SMALL_FORMER + diameter / 2
    return [(rotation, angle, smallest * (200 / smallest) ** rng.random()) for rotation, angle, _ in spatial(rng, diameter)]


def tangled(rng: random.Random, diameter: float) -> list[Bend]:
    """Like `curved`, with twice the bends, wider angles and runs in one plane."""
    bends = curved(rng, diameter) + curved(rng, diameter)
    return [(rng.choice([0, 180, rotation, rotation]), rng.uniform(15, 158), radius) for rotation, _, radius in bends]


def helix(rng: random.Random, _: float) -> list[Bend]:
    """Equal arcs with equal twists, and no straight between them."""
    return [(rng.uniform(12, 25), 45.0, rng.uniform(25, 60))] * rng.randint(4, 9)


KINDS = {kind.__name__: kind for kind in (planar, spatial, shallow, u_bend, wide_angle, curved, tangled, helix)}


def random_part(kind: str, seed: str, diameter: float | None = None) -> dict:
    rng = random.Random(seed)
    diameter = diameter or rng.choice([1.0, 1.5, 2.0, 2.0, 3.0])
    longest = rng.choice([35, 70, 160])
    frame, points, radii = np.eye(3), [np.zeros(3)], []
    for rotation, angle, radius in KINDS[kind](rng, diameter):
        frame = frame @ turn(X, rotation)
        if kind != "helix" or not radii:
            points[-1] = points[-1] + rng.uniform(8, longest) * frame[:, 0]
        # A half turn has no corner point, so it is drawn as two tangent quarters.
        corners = 2 if angle > 160 else 1
        setback = radius * math.tan(math.radians(angle / corners) / 2)
        for _ in range(corners):
            points[-1] = points[-1] + setback * frame[:, 0]
            frame = frame @ turn(Z, angle / corners)
            points.append(points[-1] + setback * frame[:, 0])
            radii.append(radius)
    points[-1] = points[-1] + rng.uniform(8, longest) * frame[:, 0]
    return {
        "diameter": diameter,
        "material": rng.choice(MATERIALS),
        "radius": radii,
        "points": [[0.0, 0.0, 0.0], *(point.round(6).tolist() for point in points)],
    }
