"""The scikit-learn estimator."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.preprocessing import normalize
from sklearn.utils.validation import check_is_fitted

from ._training import train


class RWNE(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns an adjacency matrix into a vector for each of its rows, in the matrix's order.

    A matrix that is not square links two kinds of node, and only the rows' vectors are returned.

    Attributes:
        model_: The trained Model.
        embedding_: The vectors [rows, dim].
    """

    def __init__(
        self, dim: int = 128, preset: str | None = "fast", seed: int = 1, settings: Mapping[str, Any] | None = None
    ) -> None:
        self.dim = dim
        self.preset = preset
        self.seed = seed
        self.settings = settings

    def fit(self, X: Any, y: Any = None) -> "RWNE":
        """Trains on the adjacency matrix `X`, dense or sparse. `y` is not used."""
        self.adjacency_ = scipy.sparse.csr_matrix(X)
        own = {"model.dim": self.dim, "train.seed": self.seed, "ranking.fit_at_end": False}
        settings = {**own, **(self.settings or {})}
        self.model_ = train(self.adjacency_, self.preset, settings=settings)
        self.embedding_ = self.model_.vectors[: self.adjacency_.shape[0]]
        self.column_vectors_ = self.model_.vectors[-self.adjacency_.shape[1] :]
        self.n_features_in_ = self.adjacency_.shape[1]
        return self

    def transform(self, X: Any) -> NDArray[np.float32]:
        """The vectors of the fitted matrix. Any other row gets the mean vector of the columns that it links to."""
        check_is_fitted(self)
        rows = scipy.sparse.csr_matrix(X)
        if rows.shape[1] != self.n_features_in_:
            raise ValueError(f"X has {rows.shape[1]} columns, but the fitted matrix had {self.n_features_in_}")
        if rows.shape == self.adjacency_.shape and (rows != self.adjacency_).nnz == 0:
            return np.array(self.embedding_)
        return np.asarray(normalize(rows, "l1") @ self.column_vectors_, dtype=np.float32)

    def __getstate__(self) -> dict[str, Any]:
        # The model cannot be pickled, and transform() does not need it.
        return {name: value for name, value in super().__getstate__().items() if name != "model_"}
