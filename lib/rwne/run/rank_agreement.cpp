#include "rwne/run/rank_agreement.h"

#include <fcntl.h>

#include "rwne/config/config_json.h"
#include "rwne/config/options.h"
#include "rwne/plan/memory.h"
#include "rwne/plan/settle.h"
#include "rwne/support/checksum.h"
#include "rwne/support/files.h"

namespace rwne {
namespace {

// Null for anything but a plain file.
Json size_and_start_of(const std::string& path) {
  constexpr std::size_t kComparedBytes = 1 << 20;
  std::error_code ignored;
  if (is_stream(path) || !std::filesystem::is_regular_file(path, ignored)) return {};
  File file(path, O_RDONLY);
  std::string start(kComparedBytes, '\0');
  start.resize(file.read(start));
  return Json::array({file.size(), hash_text(start)});
}

Json what_must_agree(const Dataset* dataset, const Config& config) {
  Json own = {{"graph.path", size_and_start_of(config.graph.path)}};
  if (dataset != nullptr) {
    own["graph"] = dataset->graph.checksum();
    own["features"] = dataset->graph.features.checksum();
  }
  for (const Option& option : options()) {
    const bool is_of_reading = option.key.starts_with("graph.") && !names_files(option.key);
    if (option.on_resume == OnResume::kFixed || option.key == "train.epochs" || is_of_reading)
      own[option.key] = option.load(config);
  }
  return own;
}

}  // namespace

void require_ranks_agree(const Dataset* dataset, const Config& config, Peers& peers) {
  if (peers.rank().count == 1) return;
  Json own;
  peers.together([&] { own = what_must_agree(dataset, config); });
  const std::vector<std::string> all = peers.share(dump_json(own));
  const Json leader = Json::parse(all[0]);
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    const Json other = Json::parse(all[rank]);
    for (const auto& item : other.items()) {
      const Json leaders = leader.value(item.key(), Json());
      if (leaders.is_null() || item.value().is_null() || leaders == item.value()) continue;
      throw InputError("rank {} and rank 0 differ in {}; give every rank the same graph and config", rank, item.key());
    }
  }
}

Config with_leaders_choices(const Config& own, Peers& peers) {
  const std::string settled = peers.share(peers.leads() ? dump_json(config_to_json(own)) : "")[0];
  if (peers.leads()) return own;
  Config leaders;
  apply_config(leaders, Json::parse(settled), {});
  return with_choices_of(leaders, own);
}

double least_memory_gb(const Config& config, Peers& peers) {
  std::vector<double> limits(peers.rank().count);
  limits[peers.rank().index] = allowed_memory_gb(config);
  peers.sum(limits);
  return std::ranges::min(limits);
}

}  // namespace rwne
