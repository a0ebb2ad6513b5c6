#include "rwne/input/nodes/read_id_list.h"

#include "rwne/input/containers/text_source.h"
#include "rwne/support/table_writer.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string id_in_line(std::string_view line) {
  line = trim(line);
  line = trim(line.substr(0, line.find_last_not_of(",;\t") + 1));
  if (line.size() < 2 || !line.starts_with('"') || !line.ends_with('"'))
    return std::string(without_formula_guard(line));
  std::string id(line.substr(1, line.size() - 2));
  for (std::size_t at = 0; (at = id.find("\"\"", at)) != std::string::npos; ++at) id.erase(at, 1);
  return std::string(without_formula_guard(trim(id)));
}

}  // namespace

std::vector<std::string> read_id_list(const std::string& path) {
  TextSource text{ByteSource(path)};
  std::vector<std::string> ids;
  for (std::string_view line; text.next_line(line);) {
    if (std::string id = id_in_line(line); !id.empty()) ids.push_back(std::move(id));
  }
  return ids;
}

}  // namespace rwne
