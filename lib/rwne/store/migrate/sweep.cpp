#include "rwne/store/migrate/sweep.h"

#include "rwne/config/options.h"
#include "rwne/store/migrate/config.h"
#include "rwne/store/run_folder.h"
#include "rwne/support/checksum.h"
#include "rwne/support/text.h"

namespace rwne::migrate {

namespace {

std::string name_of(const Json& settings, int edition, const std::vector<std::string>& left_out) {
  Checksum checksum;
  for (const Option& option : options()) {
    if (option.key == "graph.holdout" && edition != kLastEdition) checksum.add(fmt::format("graph.rules{}", edition));
    if (settings.contains(option.key) && !contains(left_out, option.key))
      checksum.add(option.key + dump_json(settings[option.key]));
  }
  return checksum.hex();
}

}  // namespace

std::optional<std::string> earlier_name(const std::filesystem::path& runs, const Json& settings) {
  // What an edition stands for now, and what was the default then.
  std::vector<std::vector<std::string>> omissions(1);
  for (const char* key : {"graph.sides", "graph.list_separator", "graph.sheet", "features.new_nodes", "features.dim",
                          "evaluate.repeats"}) {
    for (std::size_t i = settings.contains(key) ? omissions.size() : 0; i-- > 0;) {
      omissions.push_back(omissions[i]);
      omissions.back().emplace_back(key);
    }
  }
  for (const std::vector<std::string>& left_out : omissions) {
    for (int edition = kLastEdition; edition > 0; --edition) {
      const std::string name = name_of(settings, edition, left_out);
      if (!RunFolder::is_run(runs / name)) continue;
      const Config stored = RunFolder(runs / name).config();
      const auto agrees = [&](const std::string& key) { return find_option(key).load(stored) == settings[key]; };
      if (std::ranges::all_of(left_out, agrees)) return name;
    }
  }
  return std::nullopt;
}

}  // namespace rwne::migrate
