import numpy as np


def make_rows(rows, columns, seed=0):
    """Features, and labels ±1 that depend on them."""
    random = np.random.default_rng(seed)
    features = random.uniform(-1, 1, (rows, columns)).round(3)
    return features, np.where(features.sum(axis=1) + 2 * random.normal(size=rows) > 0, 1, -1)


def libsvm_text(rows, columns, seed=0):
    lines = (
        f"{label} " + " ".join(f"{j}:{value}" for j, value in enumerate(row, start=1)) + "\n"
        for row, label in zip(*make_rows(rows, columns, seed), strict=True)
    )
    return "".join(lines).encode()
