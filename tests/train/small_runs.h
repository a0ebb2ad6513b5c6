#pragma once

#include "helpers.h"
#include "rwne/run/run.h"
#include "rwne/rwne.h"

namespace rwne {

inline std::vector<float> values_of(const Vectors& vectors) {
  return {vectors.values[0], vectors.values[vectors.values.rows()]};
}

inline Config small_config(Settings settings) {
  settings.insert(settings.begin(), {"model.dim=20", "train.epochs=4", "train.batch_size=150"});
  return config_with(settings);
}

inline Dataset ring_dataset(int nodes) {
  Dataset dataset;
  dataset.graph = ring_graph(nodes);
  return dataset;
}

}  // namespace rwne
