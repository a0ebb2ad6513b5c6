"""Node vectors from a graph, and answers from those vectors.

>>> import rwne
>>> model = rwne.train([("ana", "ben"), ("cem", "dee")])
>>> [name for name, cosine in model.similar("ana", top=1)]
['ben']
"""

import importlib
from typing import TYPE_CHECKING, Any

from . import _libtorch  # noqa: F401 - It checks the version of torch.

if TYPE_CHECKING:
    from ._answers import Classification, Clusters, Predictions
    from ._estimator import RWNE as RWNE
    from ._model import Model
    from ._native import __version__
    from ._training import load, resume, train, update

__all__ = ["Classification", "Clusters", "Model", "Predictions", "__version__", "load", "resume", "train", "update"]

# Each is imported at its first use, so the command needs no NumPy, and only the estimator needs scikit-learn.
_MODULE_OF = {
    "RWNE": "._estimator",
    "__version__": "._native",
    "Model": "._model",
    **dict.fromkeys(["Classification", "Clusters", "Predictions"], "._answers"),
    **dict.fromkeys(["load", "resume", "train", "update"], "._training"),
}


def __dir__() -> list[str]:
    return [*globals(), *__all__]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'rwne' has no attribute {name!r}")
    try:
        return getattr(importlib.import_module(_MODULE_OF[name], __name__), name)
    except ModuleNotFoundError as error:
        if name != "RWNE":
            raise
        advice = "rwne.RWNE needs scikit-learn; install it with: pip install 'rwne[sklearn]'"
        raise ModuleNotFoundError(advice, name=error.name) from error
