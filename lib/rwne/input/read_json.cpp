#include "rwne/input/read_json.h"

#include "rwne/input/containers/text_source.h"
#include "rwne/support/limits.h"

namespace rwne {

Json read_json(const std::filesystem::path& path) {
  TextSource source{ByteSource(path)};
  return parse_json(source.read_all(limits::kConfigBytes), source.name());
}

}  // namespace rwne
