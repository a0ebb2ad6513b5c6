"""Node vectors from a graph, and answers from those vectors.

>>> import rwne
>>> model = rwne.train([("ana", "ben"), ("cem", "dee")])
>>> [name for name, cosine in model.similar("ana", top=1)]
['ben']
"""

from typing import TYPE_CHECKING, Any

from . import _libtorch  # noqa: F401 - It must come before the native module.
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
    try:
        from ._estimator import RWNE
    except ModuleNotFoundError as error:
        advice = "rwne.RWNE needs scikit-learn; install it with: pip install 'rwne[sklearn]'"
        raise ModuleNotFoundError(advice, name=error.name) from error
    return RWNE
