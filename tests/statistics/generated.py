"""From rows of numbers to what a database would return for them."""

import numpy as np

from domain.analysis.moments import Moments, Sample


def moments_of(*columns, is_ratio=False):
    """The value first, then any denominator, then the baselines."""
    rows = np.array(columns, float)
    if not rows.size:
        return Moments()
    means = rows.mean(axis=1)
    distances = rows - means[:, None]
    products = (distances @ distances.T).tolist()
    cubes = float((distances[0] * distances[0]) @ distances[0])
    converted = int(np.count_nonzero(rows[0]))
    negative = int(np.count_nonzero(rows[0] < 0))
    return Moments(
        Sample(rows.shape[1], converted, float(means[0]), products[0][0], cubes, negative),
        tuple(means[1:].tolist()),
        tuple(map(tuple, products[1:])),
        int(np.count_nonzero(rows[1])) if is_ratio else 0,
    )
