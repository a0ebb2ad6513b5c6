"""The scikit-learn estimator."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.preprocessing import normalize
from sklearn.utils import validation

from ._training import train


def _digests_of_rows(matrix: Any) -> Iterator[bytes]:
    """Equal rows have equal digests, however their matrices store them."""
    rows = scipy.sparse.csr_matrix(matrix, dtype=np.float64, copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    cells = np.column_stack([rows.indices, rows.data])
    for begin, end in zip(rows.indptr[:-1], rows.indptr[1:], strict=True):
        yield hashlib.blake2b(cells[begin:end].tobytes(), digest_size=16).digest()


class RWNE(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns an adjacency matrix into a vector for each of its rows, in the matrix's order.

    A matrix that is not square links two kinds of node, and only the rows' vectors are returned.

    Attributes:
        model_: The trained Model.
        embedding_: The trained vectors [rows, dim].

    >>> rwne.RWNE(dim=8).fit_transform([[0, 1, 1], [1, 0, 0], [1, 0, 0]]).shape
    (3, 8)
    """

    def __init__(
        self, dim: int = 128, preset: str | None = "fast", seed: int = 1, settings: Mapping[str, Any] | None = None
    ) -> None:
        self.dim = dim
        self.preset = preset
        self.seed = seed
        self.settings = settings

    def fit(self, X: Any, y: Any = None) -> "RWNE":
        """Trains on the adjacency matrix `X`, dense or sparse. `y` is not used.

        >>> rwne.RWNE(dim=8).fit([[0, 1], [1, 0]]).embedding_.shape
        (2, 8)
        """
        self.adjacency_ = self._checked(X, reset=True)
        own = {"model.dim": self.dim, "train.seed": self.seed, "ranking.fit_at_end": False}
        settings = {**own, **(self.settings or {})}
        self.model_ = train(self.adjacency_, self.preset, settings=settings)
        self.embedding_ = self.model_.vectors[: self.adjacency_.shape[0]]
        self.column_vectors_ = self.model_.vectors[-self.adjacency_.shape[1] :]
        self._index_rows()
        return self

    def transform(self, X: Any) -> NDArray[np.float32]:
        """A vector for each row, which depends on that row alone.

        A row of the fitted matrix gets its trained vector, or their mean if the matrix has that row several times. Any
        other row gets the mean vector of the columns that it links to.

        >>> fitted = rwne.RWNE(dim=8).fit([[0, 1], [1, 0]])
        >>> bool((fitted.transform([[1, 0]])[0] == fitted.embedding_[1]).all())
        True
        """
        validation.check_is_fitted(self)
        is_one_row = isinstance(X, np.ndarray) and X.ndim == 1 or isinstance(X, list) and np.ndim(X[:1]) == 1
        rows = self._checked([X] if is_one_row else X, reset=False)
        vectors = np.asarray(normalize(rows, "l1") @ self.column_vectors_, dtype=np.float32)
        means: dict[bytes, NDArray[np.float32]] = {}
        for row, digest in enumerate(_digests_of_rows(rows)):
            if digest not in self._rows_with_digest:
                continue
            if digest not in means:
                means[digest] = self.embedding_[self._rows_with_digest[digest]].mean(axis=0)
            vectors[row] = means[digest]
        return vectors

    def _checked(self, X: Any, reset: bool) -> Any:
        """Also notes or compares the number of columns, and their names."""
        options = {"accept_sparse": "csr", "reset": reset}
        if hasattr(validation, "validate_data"):  # From scikit-learn 1.6.
            X = validation.validate_data(self, X, **options)
        else:
            X = self._validate_data(X, **options)
        if reset:
            validation.check_non_negative(X, "RWNE")
        return scipy.sparse.csr_matrix(X)

    def _index_rows(self) -> None:
        self._n_features_out = self.embedding_.shape[1]
        self._rows_with_digest: dict[bytes, list[int]] = {}
        for row, digest in enumerate(_digests_of_rows(self.adjacency_)):
            self._rows_with_digest.setdefault(digest, []).append(row)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.positive_only = True
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same, before scikit-learn 1.6."""
        return {"requires_positive_X": True, "preserves_dtype": [np.float32]}

    def __getstate__(self) -> dict[str, Any]:
        # transform() does not need the model, which is several times as large.
        left_out = ("model_", "_rows_with_digest")
        return {name: value for name, value in super().__getstate__().items() if name not in left_out}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if hasattr(self, "adjacency_"):
            self._index_rows()
