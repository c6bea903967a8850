"""A can that holds 330 ml with the least metal. can_lines.py and can_file.py serve this model."""

import math


def evaluate(point: str) -> tuple[float, float]:
    """Return the area in cm^2, and the share of the volume that is missing, which must be <= 0."""
    radius, height = (float(word) for word in point.split())
    area = 2 * math.pi * radius * (radius + height)
    volume = math.pi * radius**2 * height
    return area, 1 - volume / 330
