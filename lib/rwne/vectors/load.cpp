#include "rwne/vectors/load.h"

#include "rwne/store/run_folder.h"
#include "rwne/store/stored_vectors.h"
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

}  // namespace rwne
