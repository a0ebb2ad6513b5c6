"""Finds the LibTorch that an installed package runs on: that of torch, in whichever folder Python would import it from.

It does not import torch, which takes seconds, and needs all of CUDA's libraries in a build that has CUDA.
"""

import ctypes
import importlib.util
import re
from pathlib import Path

BUILT_AGAINST = Path(__file__).with_name("torch_version.txt")  # Absent in a build folder, which knows its LibTorch.


def library_folder() -> Path | None:
    if not BUILT_AGAINST.exists():
        return None
    wanted = BUILT_AGAINST.read_text().strip()
    advice = f"install it with: pip install 'torch=={wanted}.*'"
    torch = importlib.util.find_spec("torch")
    if torch is None or torch.origin is None:
        raise ImportError(f"rwne needs the package torch; {advice}")
    folder = Path(torch.origin).parent
    found = re.search(r"__version__ = .(\d+\.\d+)", (folder / "version.py").read_text())
    if found is not None and found[1] != wanted:
        raise ImportError(f"rwne was built for torch {wanted}, but {folder} holds {found[1]}; {advice}")
    return folder / "lib"


def load() -> None:
    """The native module then finds LibTorch by its name."""
    folder = library_folder()
    if folder is None:
        return
    try:
        ctypes.CDLL(str(folder / "libtorch_cpu.so"))
    except OSError as error:
        raise ImportError(f"the torch in {folder.parent} is not whole ({error}); install what it depends on") from error


load()
