#include "rwne/vectors/load.h"

#include "rwne/run/run_folder.h"
#include "rwne/run/stored_vectors.h"
#include "rwne/vectors/read_vectors.h"
#include "rwne/vectors/torchscript.h"

namespace rwne {

Vectors load_vectors(const std::filesystem::path& path, const Hooks& hooks) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) {
    ByteSource bytes(path);
    const auto is_script = [](const std::string& member) { return member.ends_with("/extra/format_version"); };
    const bool is_torchscript = bytes.bundle() != nullptr && std::any_of(bytes.bundle()->members().begin(),
                                                                         bytes.bundle()->members().end(), is_script);
    return is_torchscript ? read_torchscript(path) : read_vectors(std::move(bytes));
  }
  const RunFolder run(path);
  Matrix values = read_run_vectors(run, hooks);
  return {run.names(), std::move(values)};
}

std::vector<NodeId> rows_of_side(const std::filesystem::path& path, const Names& names, const std::string& side) {
  if (RunFolder::is_run(path)) {
    const Sides sides = RunFolder(path).sides();
    return sides.members(sides.named(side));
  }
  std::vector<NodeId> rows;
  for (NodeId row = 0; row < names.size(); ++row) {
    if (names[row].starts_with(side + ":")) rows.push_back(row);
  }
  if (rows.empty())
    fail_at(
        path.string(), 0,
        fmt::format("no name starts with {}:, and a file of vectors knows no other sides; give the run folder", side));
  return rows;
}

}  // namespace rwne
