#include "rwne/store/piped_input.h"

#include "rwne/store/run_files.h"
#include "rwne/support/files.h"

namespace rwne {

Config keep_piped_input(const std::filesystem::path& folder, Config config, const Dataset& dataset) {
  std::map<const std::string*, std::string> kept;  // One pipe may be a table of edges and a table of nodes.
  const auto keep = [&](const std::string& bytes, const std::string& name) {
    const auto [place, is_new] = kept.emplace(&bytes, std::filesystem::absolute(folder / name));
    if (is_new) write_file(place->second, bytes);
    return place->second;
  };
  if (dataset.piped_bytes) {
    config.graph.path = keep(*dataset.piped_bytes, kPipedGraphFile);
    // An edge list is what is left when no other format fits, and naming it would change how its columns are guessed.
    if (config.graph.format == "auto" && dataset.reading.format != "edgelist")
      config.graph.format = dataset.reading.format;
  }
  if (dataset.piped_features) config.graph.features = keep(*dataset.piped_features, kPipedFeaturesFile);
  std::size_t number = 0;
  for (std::string* path : config.graph.further_paths()) {
    const auto table = dataset.piped_tables.find(*path);
    if (table != dataset.piped_tables.end()) *path = keep(*table->second, kPipedTableFiles + std::to_string(++number));
  }
  return config;
}

Config with_stored_paths(Config config, Config stored, const Dataset& dataset) {
  if (dataset.piped_bytes) config.graph = stored.graph;
  if (dataset.piped_features) config.graph.features = stored.graph.features;
  const std::vector<std::string*> given = config.graph.further_paths();
  const std::vector<std::string*> own = stored.graph.further_paths();
  for (std::size_t i = 0; i < std::min(given.size(), own.size()); ++i) {
    if (dataset.piped_tables.contains(*given[i])) *given[i] = *own[i];
  }
  return config;
}

}  // namespace rwne
