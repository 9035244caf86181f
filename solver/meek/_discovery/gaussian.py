"""Tests of linear independence, many at a time from one correlation matrix."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np
from scipy import special

from meek._discovery.table import Array, Column
from meek._model.errors import InputError, warn
from meek._model.names import show, show_all

_SINGULAR = 1e-11  # the share of a variance left over that rounding alone explains
_NEARLY_SINGULAR = 1e-5  # what a total has left once a spreadsheet has rounded it


class Linear:
    """Fisher's z. With categories of three or more labels, Wilks' lambda on their indicators.

    A question is a row a, b, and the conditioning set.
    """

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        blocks = [_block(column) for column in columns]
        self.owner = [i for i, block in enumerate(blocks) for _ in block]
        self.widths = np.array(list(map(len, blocks)))
        self.starts = np.cumsum(self.widths) - self.widths
        data = np.vstack(blocks)
        self.rows = data.shape[1]
        self.correlation = np.atleast_2d(np.corrcoef(data / np.abs(data).max(axis=1)[:, None]))
        self.name = "fisher-z" if self.widths.max() == 1 else "wilks"
        self.largest_set = (self.rows - 2) // int(self.widths.max()) - 2
        everything = np.arange(len(data))
        least = np.linalg.eigvalsh(self.correlation)[0] if self.rows > len(data) + 1 else 1
        if least < _SINGULAR:
            self._refuse_collinear(everything)
        if least < _NEARLY_SINGULAR and self.rows > 2 * len(data):  # with fewer, chance does that
            warn(f"up to rounding, {self._collinear(everything, _NEARLY_SINGULAR)}")

    def __call__(self, questions: Array) -> Array:
        """The p-value of each question."""
        widths = self.widths[questions]
        if widths.max() == 1:
            return self._fisher(self.starts[questions])
        shapes = np.column_stack([widths[:, :2], widths.sum(axis=1)])
        p_values = np.empty(len(questions))
        for p, q, total in np.unique(shapes, axis=0):
            alike = (shapes == (p, q, total)).all(axis=1)
            counts = widths[alike].ravel()
            within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
            places = (np.repeat(self.starts[questions[alike]].ravel(), counts) + within).reshape(
                -1, total
            )
            p_values[alike] = self._fisher(places) if p == q == 1 else self._wilks(places, p, q)
        return p_values

    def _fisher(self, places: Array) -> Array:
        precision = self._precision(places)
        r = precision[:, 0, 1] / np.sqrt(precision[:, 0, 0] * precision[:, 1, 1])
        z = np.sqrt(self.rows - places.shape[1] - 1) * np.arctanh(np.abs(r))
        return np.asarray(2 * special.ndtr(-z))

    def _wilks(self, places: Array, p: int, q: int) -> Array:
        """Bartlett's chi-squared form."""
        both = self._precision(places)[:, : p + q, : p + q]
        one, other, joint = (
            np.linalg.slogdet(m)[1] for m in (both[:, :p, :p], both[:, p:, p:], both)
        )
        rows = self.rows - 1 - (places.shape[1] - p - q) - (p + q + 1) / 2
        return np.asarray(special.chdtrc(p * q, np.maximum(rows * (one + other - joint), 0)))

    def _precision(self, places: Array) -> Array:
        matrices = self.correlation[places[:, :, None], places[:, None, :]]
        try:
            precision = np.linalg.inv(matrices)
        except np.linalg.LinAlgError:
            precision = np.full_like(matrices, np.inf)
        if not (1 / np.einsum("nii->ni", precision)).min() > _SINGULAR:
            self._refuse_collinear(places[np.linalg.eigvalsh(matrices)[:, 0].argmin()])
        return np.asarray(precision)

    def _refuse_collinear(self, places: Array) -> NoReturn:
        raise InputError(self._collinear(places, _SINGULAR))

    def _collinear(self, places: Array, tolerance: float) -> str:
        """Name the first column that those before it determine, and the ones that take part."""
        for size in range(2, len(places) + 1):
            values, vectors = np.linalg.eigh(self.correlation[np.ix_(places[:size], places[:size])])
            if values[0] < tolerance:
                break
        used = places[:size][np.abs(vectors[:, 0]) > tolerance**0.5]
        *others, last = dict.fromkeys(self.columns[self.owner[i]].name for i in used)
        return (
            f"the column {show(last)} is collinear with {show_all(others)}; leave one of them out"
        )


def _block(column: Column) -> Array:
    if not column.labels:
        return column.values[None, :]
    return np.asarray(column.codes() == np.arange(1, column.levels)[:, None], dtype=float)
