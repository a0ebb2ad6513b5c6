#include "rwne/store/spare_output.h"

#include <set>

#include "rwne/store/run_folder.h"

namespace rwne {

namespace fs = std::filesystem;

void require_spare_output(const fs::path& output, std::vector<std::string> inputs) {
  if (output.empty() || is_stream(output)) return;
  std::error_code ignored;
  const fs::path target = fs::weakly_canonical(fs::absolute(output, ignored), ignored);
  if (RunFolder::is_run(target.parent_path()) && is_run_file(target.filename()))
    fail_at(output.string(), 0, "the run needs this file; choose another --output");
  if (!path_exists(target)) return;
  std::set<fs::path> seen;  // A run that took its parent's name is its own ancestor.
  while (!inputs.empty()) {
    const fs::path input = fs::canonical(inputs.back(), ignored);
    inputs.pop_back();
    if (input.empty() || !seen.insert(input).second) continue;
    if (RunFolder::is_run(input)) {
      try {
        std::ranges::move(RunFolder(input).files_read(), std::back_inserter(inputs));
      } catch (const InputError&) {
        continue;  // A damaged ancestor must not stop its descendants, which list its files too.
      }
    } else if (fs::equivalent(input, target, ignored) || target.native().starts_with((input / "").native())) {
      fail_at(output.string(), 0, "this file is an input, of this command or of the run; choose another --output");
    }
  }
}

}  // namespace rwne
