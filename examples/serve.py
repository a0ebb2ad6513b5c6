"""Serves an export with PyTorch alone: serve.py vectors.pt NAME"""

import sys

import torch

vectors = torch.jit.load(sys.argv[1])
name: str = sys.argv[2]

vector = vectors.lookup([name])[0]
nearest, cosines = vectors.similar(name, 3)

print(f"first value {vector[0]:.6g}\nnearest {nearest[0]}")
