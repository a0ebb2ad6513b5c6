"""Runs other tools."""

import subprocess
import sys
from pathlib import Path

from harness import Bench, measure, sets

# One environment each: the tools need versions of NumPy that exclude each other.
VECTOR_PEERS = {
    "deepwalk": [],
    "fastrp": [],
    "prone": ["nodevectors"],
    "cleora": ["pycleora", "numpy", "scipy"],  # It imports both, and asks for neither.
    "pecanpy": ["pecanpy"],
    "biggraph": ["torchbiggraph"],
}
PEER_PACKAGES = VECTOR_PEERS | {"als": ["implicit"], "ease": [], "complex": ["pykeen"]}


def peer_python(bench: Bench, tool: str) -> Path | None:
    if not PEER_PACKAGES[tool]:
        return Path(sys.executable)
    environment = bench.build / "peers" / tool
    python = environment / "bin/python"
    if not python.exists():
        with_debians_torch = ["--system-site-packages"] if tool == "biggraph" else []
        subprocess.run([sys.executable, "-m", "venv", *with_debians_torch, environment], check=True)
    installing = subprocess.run([python, "-m", "pip", "install", "--quiet", *PEER_PACKAGES[tool]])
    return python if installing.returncode == 0 else None


def run_peer(bench: Bench, python: Path, tool: str, output: Path, edges: Path) -> float:
    """Returns the seconds of training."""
    if tool == "deepwalk":
        walks = bench.scratch / "walks.txt"
        bench.rwne("walks", edges, "--output", walks, *sets("walk.type=uniform walk.k=79 train.epochs=10"))
        edges = walks
    return float(measure(python, Path(__file__).with_name("peer.py"), tool, edges, output).result["seconds"])
