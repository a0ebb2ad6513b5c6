"""Serves an export with PyTorch alone: serve.py vectors.pt NAME"""

import sys

# This is torch.jit.load, which the 2.16 wheel no longer offers under that name.
from torch.jit._serialization import load

vectors = load(sys.argv[1])
name: str = sys.argv[2]

vector = vectors.lookup([name])[0]
nearest, cosines = vectors.similar(name, 3)

print(f"first value {vector[0]:.6g}\nnearest {nearest[0]}")
