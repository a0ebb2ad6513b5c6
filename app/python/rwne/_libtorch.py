"""Finds the LibTorch that an installed package runs on: that of torch, in whichever folder Python would import it from.

It loads nothing: the library does, once it trains. Importing torch would take seconds, and all of CUDA's libraries.
"""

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


FOLDER = library_folder()
