"""A part's centreline from its file, and how far a drawn wire is from it. Nothing here comes from bendplan."""

import numpy as np


def centreline(part: dict) -> np.ndarray:
    """The part's corners, each rounded with its radius."""
    corners = np.array([[*point, 0][:3] for point in part["points"]], dtype=float)
    points = [corners[0]]
    for index, radius in enumerate(np.broadcast_to(part["radius"], len(corners) - 2), start=1):
        arriving, leaving = (run / np.linalg.norm(run) for run in np.diff(corners[index - 1 : index + 2], axis=0))
        angle = np.arccos(arriving @ leaving)
        inward = (leaving - arriving * np.cos(angle)) / np.sin(angle)
        start = corners[index] - arriving * radius * np.tan(angle / 2)
        points += [start + radius * (arriving * np.sin(a) + inward * (1 - np.cos(a))) for a in np.linspace(0, angle, 90)]
    return np.array([*points, corners[-1]])


def stations(points: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def evenly(points: np.ndarray, count: int = 2000) -> np.ndarray:
    along = stations(points)
    return np.column_stack([np.interp(np.linspace(0, along[-1], count), along, axis) for axis in points.T])


def distance(drawn: np.ndarray, wanted: np.ndarray) -> float:
    """The greatest between points at equal shares of the lengths, after the best turn and shift. A mirror image is far."""

    def one_way(own: np.ndarray, other: np.ndarray) -> float:
        own, other = own - own.mean(axis=0), other - other.mean(axis=0)
        left, _, right = np.linalg.svd(own.T @ other)
        turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
        return float(np.linalg.norm(own @ turn - other, axis=1).max())

    return min(one_way(evenly(drawn), evenly(wanted)), one_way(evenly(drawn[::-1]), evenly(wanted)))


def heading(points: np.ndarray) -> float:
    """Degrees by which the tip points away from the feed."""
    run = points[-1] - points[-2]
    return float(np.degrees(np.arccos(run[0] / np.linalg.norm(run))))
