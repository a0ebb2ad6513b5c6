#pragma once

// Rank 0 arranges the graph for training once, and writes it into the run's folder. All ranks map that file, so those
// of one machine share its pages, and each reads only those that it needs. It lasts for one training, and is no format.

#include <filesystem>
#include <memory>

#include "rwne/input/dataset.h"
#include "rwne/train/peers.h"
#include "rwne/train/training_graph.h"

namespace rwne {

/// Rank 0 gives the `dataset`, which it lets go of, and the folder in which that is `stored`. `folder` is the run's,
/// as find_leaders_file() takes it.
TrainingGraph share_graph(std::shared_ptr<const Dataset> dataset, const std::filesystem::path& stored,
                          const std::filesystem::path& folder, const Config& config, Peers& peers);

/// Once no rank needs it any more.
void remove_shared_graph(const std::filesystem::path& folder);

}  // namespace rwne
