// Serves an export with LibTorch alone: serve vectors.pt NAME

#include <torch/csrc/jit/serialization/import.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  torch::jit::Module vectors = torch::jit::load(argv[1]);
  const std::string name = argv[2];

  const at::Tensor vector = vectors.run_method("lookup", c10::List<std::string>({name})).toTensor()[0];
  const auto nearest = vectors.run_method("similar", name, 3).toTuple()->elements()[0].toList();

  std::cout << "first value " << vector[0].item<float>() << "\nnearest " << nearest.get(0).toStringRef() << "\n";
}
