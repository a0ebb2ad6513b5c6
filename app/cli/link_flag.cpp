#include "commands.h"
#include "rwne/support/text.h"

namespace rwne::app {

Json links_from_words(std::span<const std::array<std::string, 3>> links) {
  Json all = Json::array();
  for (const auto& [path, source, targets] : links) {
    if (source.starts_with("--") || targets.starts_with("--") || targets.empty())
      throw InputError("--link takes a file and two columns, such as --link venues.csv paper venue");
    all.push_back({{"path", path}, {"source", source}, {"targets", split(targets, ',')}});
  }
  return all;
}

}  // namespace rwne::app
