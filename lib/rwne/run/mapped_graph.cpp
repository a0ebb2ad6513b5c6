#include "rwne/run/mapped_graph.h"

#include <random>

#include "rwne/plan/exchanges.h"
#include "rwne/run/shared_folder.h"
#include "rwne/store/run_files.h"
#include "rwne/store/stored_graph.h"
#include "rwne/support/machine.h"
#include "rwne/support/stopwatch.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSharedGraphName = "training.map";

// A temporary name, so that the next writer removes it after a kill. A new one, so that no cache holds an older file.
fs::path fresh_shared_path(const fs::path& folder) {
  return temporary_beside(folder / kSharedGraphName).concat(fmt::format("-{:08x}", std::random_device()()));
}

decltype(GivenGraph::whole) copies_of_whole(const StoredGraph& stored) {
  return [stored] {
    auto copy = std::make_shared<const Graph>(stored.dataset().graph);
    stored.release_pages();
    return copy;
  };
}

// Empty unless the file is whole, and has this key.
std::vector<NodeId> kept_order_of_nodes(const fs::path& path, const Json& key) {
  std::vector<NodeId> order;
  try {
    const std::shared_ptr<const ArrayFile> file = path_exists(path) ? ArrayFile::open(path) : nullptr;
    if (file && file->facts() == key) file->copy_array("order", order);
  } catch (const DamagedArrays&) {
    return {};
  }
  return order;
}

// All other ranks wait while rank 0 finds the order, so a group keeps it for its resumes.
TrainingGraph arrange_stored(const fs::path& folder, const Config& config, std::size_t ranks) {
  const auto stored = std::make_shared<const StoredGraph>(folder / kGraphFile);
  GivenGraph given{stored->facts(), stored->history(), stored, copies_of_whole(*stored)};
  const Json key{{"graph_checksum", stored->checksum()}, {"shares", allows_local_steps(config, ranks) ? ranks : 1}};
  if (ranks > 1) given.order = kept_order_of_nodes(folder / kPlacesFile, key);
  TrainingGraph training = TrainingGraph::of(given, config, ranks);
  if (ranks > 1 && given.order.size() < training.order.size()) {
    ArrayWriter writer(folder / kPlacesFile);
    writer.add("order", training.order);
    writer.commit(key);
  }
  stored->release_pages();
  release_freed_memory();
  return training;
}

void write_shared(const TrainingGraph& training, const Config& config, const fs::path& file) {
  const WalkedGraph& graph = training.graph;
  const DrawTables tables = DrawTables::for_walks_and_negatives(graph, config);
  ArrayWriter writer(file);
  writer.add("order", training.order);
  writer.add("offsets", graph.offsets);
  writer.add("targets", graph.targets);
  writer.add("weights", graph.weights);
  writer.add("lone", graph.lone);
  writer.add("steps.offsets", graph.steps.offsets);
  writer.add("steps", graph.steps.steps);
  writer.add("draws.arcs", tables.arcs);
  writer.add("draws.strengths", tables.strengths);
  writer.add("draws.largest_weights", tables.largest_weights);
  writer.add("draws.negatives", tables.negatives);
  writer.commit({{"directed", graph.directed}});
}

// Checking the arrays would make every rank read all of them, and they were written a moment ago.
TrainingGraph map_shared(const fs::path& path) {
  const std::shared_ptr<const ArrayFile> file = ArrayFile::open(path);
  WalkedGraph graph;
  graph.offsets = file->unchecked<std::uint64_t>("offsets");
  graph.targets = file->unchecked<NodeId>("targets");
  graph.weights = file->unchecked<float>("weights");
  graph.lone = file->unchecked<NodeId>("lone");
  graph.steps = {file->unchecked<std::uint64_t>("steps.offsets"), file->unchecked<Step>("steps")};
  graph.directed = file->facts().at("directed");
  graph.tables = {file->unchecked<AliasEntry>("draws.arcs"), file->unchecked<float>("draws.strengths"),
                  file->unchecked<float>("draws.largest_weights"), file->unchecked<AliasEntry>("draws.negatives"),
                  file};
  return {graph, file->unchecked<NodeId>("order"), file, copies_of_whole(StoredGraph(path.parent_path() / kGraphFile))};
}

}  // namespace

TrainingGraph map_graph(const fs::path& stored, const fs::path& folder, const Config& config, Peers& peers) {
  const std::size_t ranks = peers.rank().count;
  if (ranks == 1) return arrange_stored(stored, config, ranks);
  const Stopwatch stopwatch;
  fs::path file;
  peers.on_leader([&] {
    file = fresh_shared_path(stored);
    write_shared(arrange_stored(stored, config, ranks), config, file);
    release_freed_memory();
  });
  file = find_leaders_file(file, folder, config, peers);
  TrainingGraph training;
  peers.together([&] { training = map_shared(file); });
  training.seconds = stopwatch.seconds();
  return training;
}

void remove_shared_graph(const fs::path& folder) {
  for (const fs::path& file : temporaries_beside(folder / kSharedGraphName)) fs::remove(file);
}

}  // namespace rwne
