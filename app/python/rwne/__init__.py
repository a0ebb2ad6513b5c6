"""Node vectors from a graph, and answers from those vectors.

model = rwne.train(edges)
model.similar("alice")
"""

from typing import TYPE_CHECKING, Any

from ._model import Classification, Model
from ._native import version as __version__
from ._training import load, resume, train, update

if TYPE_CHECKING:
    from ._estimator import RWNE as RWNE

__all__ = ["Classification", "Model", "__version__", "load", "resume", "train", "update"]


def __getattr__(name: str) -> Any:
    # Only the estimator needs scikit-learn.
    if name != "RWNE":
        raise AttributeError(f"module 'rwne' has no attribute {name!r}")
    from ._estimator import RWNE

    return RWNE
