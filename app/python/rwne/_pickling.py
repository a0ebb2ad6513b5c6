"""A pickle holds the files of a run, so it opens in every later release as a run does."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from . import _native
from ._display import Display

RUN, VECTORS = "run", "vectors.npy"


def files_of(native: _native.Answerer) -> dict[str, bytes]:
    with TemporaryDirectory() as scratch:
        if native.is_run():
            native.save(os.path.join(scratch, RUN), Display(False))
        else:
            native.export(os.path.join(scratch, VECTORS), "", False, "", "", [], Display(False))
        files = (path for path in Path(scratch).rglob("*") if path.is_file())
        return {str(path.relative_to(scratch)): path.read_bytes() for path in files}


def with_files_read(paths: list[str], contents: dict[str, bytes]) -> dict[str, bytes]:
    """`contents`, and those of the other `paths`."""
    return contents | {path: Path(path).read_bytes() for path in paths if path not in contents and os.path.isfile(path)}


def open_files(files: dict[str, bytes]) -> "tuple[_native.Answerer, TemporaryDirectory[str]]":
    """The folder must live as long as the model."""
    scratch = TemporaryDirectory()
    for name, content in files.items():
        path = Path(scratch.name, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return _native.load(os.path.join(scratch.name, VECTORS if VECTORS in files else RUN), Display(False)), scratch
