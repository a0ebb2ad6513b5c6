#include "rwne/store/checkpoint.h"

#include <fcntl.h>

#include <map>

#include "rwne/config/config_json.h"
#include "rwne/graph/community_order.h"
#include "rwne/store/migrate/config.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"
#include "rwne/support/version.h"

namespace rwne {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Position, step, epochs, finished, pairs, seconds, loss, epoch_local, epoch_global,
                                   epoch_pairs)

namespace {

namespace fs = std::filesystem;

struct ShardSet {
  std::uint64_t step;
  std::uint64_t shards;
  auto operator<=>(const ShardSet&) const = default;
};
using ShardSets = std::map<ShardSet, std::map<std::uint64_t, fs::path>, std::greater<>>;  // Newest first.

std::string shard_name(std::uint64_t step, Rank rank) {
  return rank.count == 1 ? fmt::format("step-{:010}.pt", step)
                         : fmt::format("step-{:010}.shard-{}-of-{}.pt", step, rank.index, rank.count);
}

ShardSets list_shards(const fs::path& folder) {
  ShardSets sets;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    std::string dashed = name;
    std::replace(dashed.begin(), dashed.end(), '.', '-');
    const std::vector<std::string_view> words = split(dashed, '-');
    const auto number = [&](std::size_t i, std::uint64_t absent) {
      return i < words.size() ? parse_count(words[i]).value_or(absent) : absent;
    };
    const Rank rank{number(3, 0), number(5, 1)};
    if (rank.index < rank.count && name == shard_name(number(1, 0), rank))
      sets[{number(1, 0), rank.count}][rank.index] = entry.path();
  }
  return sets;
}

// Opens the shards, and returns what is wrong with them, or "".
std::string open_shards(const std::map<std::uint64_t, fs::path>& paths, Peers& peers,
                        std::vector<CheckpointFile>& shards) {
  std::vector<File> files;
  std::string damage;
  peers.together([&] {
    try {
      for (const auto& [index, path] : paths) {
        files.emplace_back(path, O_RDONLY);
        if (index % peers.rank().count == peers.rank().index) verify_checkpoint_file(files.back());
      }
    } catch (const DamagedCheckpoint& error) {
      damage = error.what();
    }
  });
  for (const std::string& found : peers.share(damage)) {
    if (!found.empty()) return found;
  }
  for (File& file : files) {
    const Json& manifest = shards.emplace_back(std::move(file)).manifest();
    const Rank rank{manifest.at("shard"), manifest.at("shards")};
    if (shards.back().path().filename() != shard_name(manifest.at("position").at("step"), rank)) {
      return fmt::format("{} is damaged: it holds another step or shard than its name says",
                         shards.back().path().string());
    }
  }
  return "";
}

// A file holds its rows in the graph's order, whatever order training has them in.
class FileOrder {
 public:
  explicit FileOrder(const State& state) {
    if (state.order.empty()) return;
    if (state.rank.count == 1) {
      rows_ = places_in(state.order);
      return;
    }
    std::vector<std::pair<NodeId, NodeId>> own(state.rank.size(state.nodes));
    for (NodeId row = 0; row < own.size(); ++row) own[row] = {state.node_at(state.first_node() + row), row};
    std::sort(own.begin(), own.end());
    for (const auto& [node, row] : own) {
      nodes_.push_back(node);
      rows_.push_back(row);
    }
  }

  std::span<const NodeId> nodes() const { return nodes_; }

  void write(CheckpointWriter& writer, const State::Table& table, bool is_needed_again) const {
    const bool moves = table.shape.per_node && !rows_.empty();
    if (moves) permute_rows(table.view(), rows_);
    writer.add(table);
    if (moves && is_needed_again) permute_rows(table.view(), places_in(rows_));
  }

 private:
  std::vector<NodeId> rows_;
  std::vector<NodeId> nodes_;
};

}  // namespace

std::optional<Checkpoint> Checkpoint::newest(const fs::path& folder, Peers& peers, const Hooks& hooks) {
  std::string last_damage;
  for (const auto& [set, paths] : list_shards(folder)) {
    if (paths.size() < set.shards) {
      hooks.say(fmt::format("{} is one of {} shards, but only {} are there; passing over it",
                            paths.begin()->second.string(), set.shards, paths.size()));
      continue;
    }
    Checkpoint checkpoint;
    last_damage = open_shards(paths, peers, checkpoint.shards_);
    if (last_damage.empty()) return checkpoint;
    hooks.say(last_damage + "; looking for an earlier checkpoint");
  }
  if (last_damage.empty()) return std::nullopt;
  throw InputError(
      "{}, and there is no earlier checkpoint; restore it, or remove the damaged files and resume to train from the "
      "start",
      last_damage);
}

Position Checkpoint::position() const {
  Position position = nlohmann::json(shards_[0].manifest().at("position"));
  // A kill can come between two ranks' writes of the finished vectors.
  for (const CheckpointFile& shard : shards_)
    position.finished &= shard.manifest().at("position").at("finished").get<bool>();
  return position;
}

Config Checkpoint::config() const {
  Config config;
  migrate::apply_stored_config(config, shards_[0].manifest().at("config"), {}, Json::object());
  return config;
}

std::string Checkpoint::graph_checksum() const { return shards_[0].manifest().at("graph_checksum"); }

std::optional<TableShape> Checkpoint::shape(const std::string& table) const {
  std::optional<TableShape> whole;
  for (const CheckpointFile& shard : shards_) {
    const TableShape* part = shard.shape(table);
    if (part == nullptr) return std::nullopt;
    if (whole && whole->per_node) whole->rows += part->rows;
    if (!whole) whole = *part;
  }
  return whole;
}

void Checkpoint::read_listed(const std::string& table, std::size_t first_row, Rows out) const {
  constexpr std::size_t kRowsAtOnce = 4096;
  Matrix piece(std::min(kRowsAtOnce, out.rows), out.columns);
  for (const CheckpointFile& shard : shards_) {
    const std::vector<NodeId>& nodes = shard.nodes();
    const auto place_of = [&](std::size_t node) {
      return static_cast<std::size_t>(std::lower_bound(nodes.begin(), nodes.end(), node) - nodes.begin());
    };
    const std::size_t end = place_of(first_row + out.rows);
    for (std::size_t first = place_of(first_row); first < end; first += kRowsAtOnce) {
      const std::size_t count = std::min(kRowsAtOnce, end - first);
      shard.read(table, first, piece.view().slice(0, count));
      for (std::size_t i = 0; i < count; ++i) std::copy_n(piece[i], out.columns, out[nodes[first + i] - first_row]);
    }
  }
}

void Checkpoint::read(const std::string& table, std::size_t first_row, Rows out) const {
  const TableShape* stored = shards_[0].shape(table);
  if (stored != nullptr && stored->per_node && !shards_[0].nodes().empty()) return read_listed(table, first_row, out);
  for (std::size_t i = 0; out.rows > 0; ++i) {
    const TableShape* part = shards_[i].shape(table);
    // The last shard is asked for all that is left, so that it reports a table that is too short.
    const std::size_t held = part == nullptr || i + 1 == shards_.size() ? first_row + out.rows : part->rows;
    const std::size_t count = std::min(out.rows, held - std::min(held, first_row));
    if (count > 0) shards_[i].read(table, first_row, out.slice(0, count));
    out = out.slice(count, out.rows);
    first_row -= std::min(held, first_row);
  }
}

// Reads only those pieces of each shard that hold a row of this rank.
void Checkpoint::load_own_rows(const State::Table& table, std::span<const NodeId> places, const State& state) const {
  constexpr std::size_t kRowsAtOnce = 4096;
  const StoredRows own = table.view();
  const std::optional<TableShape> whole = shape(table.shape.name);
  if (!whole || whole->rows != state.nodes) {
    fail_at(shards_[0].path().string(), 0,
            fmt::format("the table {} is missing or has another shape than the run's; use the run's own files",
                        table.shape.name));
  }
  Matrix piece(kRowsAtOnce, own.columns);
  std::size_t first_node = 0;
  for (const CheckpointFile& shard : shards_) {
    const std::size_t held = shard.shape(table.shape.name)->rows;
    for (std::size_t first = 0; first < held; first += kRowsAtOnce) {
      const Rows rows = piece.view().slice(0, std::min(kRowsAtOnce, held - first));
      bool is_read = false;
      for (std::size_t i = 0; i < rows.rows; ++i) {
        const std::size_t node = shard.nodes().empty() ? first_node + first + i : shard.nodes()[first + i];
        const std::size_t row = (places.empty() ? node : places[node]) - state.first_node();
        if (row >= own.rows) continue;
        if (!is_read) shard.read(table.shape.name, first, rows);
        is_read = true;
        own.store(row, rows.row(i));
      }
    }
    first_node += held;
  }
}

void Checkpoint::load_into(State& state) const {
  const std::vector<NodeId> places = places_in(state.order);
  for (const State::Table& table : state.tables) {
    if (table.shape.per_node) load_own_rows(table, places, state);
    if (!table.shape.per_node) read(table.shape.name, 0, state.find(table.shape.name));
  }
  state.position = position();
  if (state.find(kFrozen).data == nullptr) return;
  Matrix marks(state.nodes, 1);
  read(kFrozen, 0, marks.view());
  for (std::size_t place = 0; place < state.nodes; ++place)
    state.frozen.push_back(marks[state.node_at(place)][0] != 0 ? 1 : 0);
}

void save_checkpoint(const fs::path& folder, State& state, const Config& config, const std::string& graph_checksum,
                     Peers& peers, const std::function<void()>& finish) {
  const FileOrder order(state);
  std::optional<CheckpointWriter> writer;
  peers.together([&] {
    writer.emplace(folder / shard_name(state.position.step, state.rank), order.nodes());
    for (const State::Table& table : state.tables) order.write(*writer, table, finish || !state.position.finished);
  });
  if (finish) finish();
  peers.together([&] {
    if (finish) {
      for (const State::Table& table : state.tables) order.write(*writer, table, false);
    }
    const Json manifest = {{"rwne_version", kVersion},         {"position", Json(nlohmann::json(state.position))},
                           {"shard", state.rank.index},        {"shards", state.rank.count},
                           {"first_node", state.first_node()}, {"graph_checksum", graph_checksum},
                           {"config", config_to_json(config)}};
    writer->commit(manifest);
  });
  if (!peers.leads()) return;
  std::int64_t kept = 0;
  const ShardSet own{state.position.step, state.rank.count};
  for (const auto& [set, paths] : list_shards(folder)) {
    if (set.step > own.step) continue;  // Another rank may be writing it already.
    const bool counts = set == own || (set.step < own.step && paths.size() == set.shards);
    if (counts && ++kept <= config.checkpoint.keep) continue;
    for (const auto& shard : paths) fs::remove(shard.second);
  }
}

std::string newest_checkpoint_seal(const fs::path& folder) {
  for (const auto& [set, paths] : list_shards(folder)) {
    if (paths.size() < set.shards) continue;
    Checksum seals;
    for (const auto& shard : paths) seals.add(seal_of(File(shard.second, O_RDONLY)));
    return seals.hex();
  }
  return "";
}

bool is_newest_checkpoint_damaged(const fs::path& folder) {
  Peers alone;
  std::vector<CheckpointFile> shards;
  for (const auto& [set, paths] : list_shards(folder)) {
    if (paths.size() == set.shards) return !open_shards(paths, alone, shards).empty();
  }
  return false;
}

bool has_checkpoints(const fs::path& folder) { return !list_shards(folder).empty(); }

bool is_checkpoint_name(const std::string& name) { return name.starts_with("step-") && name.ends_with(".pt"); }

void remove_checkpoints(const fs::path& folder) {
  for (const auto& set : list_shards(folder)) {
    for (const auto& shard : set.second) fs::remove(shard.second);
  }
}

void set_aside_checkpoints_after(const fs::path& folder, std::optional<std::uint64_t> step) {
  for (const auto& [set, paths] : list_shards(folder)) {
    if (step && set.step <= *step) break;
    for (const auto& shard : paths) rename_durably(shard.second, shard.second.string() + ".unusable");
  }
}

}  // namespace rwne
