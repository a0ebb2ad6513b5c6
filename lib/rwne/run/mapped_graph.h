#pragma once

// A run trains from its stored graph, which it maps, so the dataset that was read can go before the tables come.
//
// Where there are other ranks, rank 0 hands them what it has arranged, in a file of the run's folder. Those of one
// machine share its pages, and each reads only those that it needs. It lasts for one training, and is no format.

#include <filesystem>

#include "rwne/train/peers.h"
#include "rwne/train/training_graph.h"

namespace rwne {

/// Rank 0 gives the folder in which the graph is `stored`. `folder` is the run's, as find_leaders_file() takes it.
TrainingGraph map_graph(const std::filesystem::path& stored, const std::filesystem::path& folder, const Config& config,
                        Peers& peers);

/// Once no rank needs it any more.
void remove_shared_graph(const std::filesystem::path& folder);

}  // namespace rwne
