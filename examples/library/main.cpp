// Builds two cliques joined by one edge, trains, and exports.

#include <rwne/rwne.h>

#include <iostream>

int main() {
  rwne::GraphBuilder builder;
  for (const std::string side : {"left", "right"}) {
    for (int a = 0; a < 5; ++a) {
      for (int b = 0; b < a; ++b) builder.add_edge(side + std::to_string(a), side + std::to_string(b));
    }
  }
  builder.add_edge("left0", "right0");

  rwne::Config config;
  config.model.dim = 16;
  config.train.epochs = 100;
  rwne::Hooks hooks;
  hooks.progress = [](const rwne::Progress& progress) {
    if (progress.step == progress.steps) std::cout << "trained " << progress.epoch << " epochs\n";
  };
  const rwne::Vectors vectors = rwne::train(builder.build(), config, hooks);

  const rwne::Neighbour nearest = rwne::most_similar(vectors, vectors.row_of("left3"), 1)[0];
  std::cout << "nearest to left3: " << vectors.names[nearest.row] << "\n";
  rwne::export_vectors(vectors, "torchscript", "vectors.pt", config);
}
