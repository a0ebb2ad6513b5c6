#include "rwne/run/shared_folder.h"

#include <thread>

#include "rwne/store/run_files.h"
#include "rwne/store/run_folder.h"
#include "rwne/support/interruption.h"
#include "rwne/support/stopwatch.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

// Opening a folder makes an NFS client ask whether it has changed, and then forget the names that it did not find.
bool is_there_now(const fs::path& file) {
  if (path_exists(file)) return true;
  std::error_code ignored;
  const fs::path folder = fs::absolute(file).parent_path();
  for (const fs::path& changed : {folder.parent_path(), folder}) const fs::directory_iterator opened(changed, ignored);
  return path_exists(file);
}

fs::path wait_for_any(const std::vector<fs::path>& files, const Config& config) {
  constexpr double kLongestCacheSeconds = 65;  // NFS's acdirmax is 60 unless the mount says otherwise.
  const double patience = std::min(kLongestCacheSeconds, config.distributed.timeout_seconds / 2);
  for (const Stopwatch waited; waited.seconds() < patience;
       std::this_thread::sleep_for(std::chrono::milliseconds(50))) {
    interruption_point();
    if (const auto found = std::ranges::find_if(files, is_there_now); found != files.end()) return *found;
  }
  fail_at(files.back().parent_path().string(), 0,
          "this rank cannot see the run; give --out a folder that all ranks share");
}

}  // namespace

fs::path find_leaders_file(const fs::path& file, const fs::path& folder, const Config& config, Peers& peers) {
  const auto leaders = [&](const fs::path& own) {
    return fs::path(peers.share(peers.leads() ? fs::absolute(own) : fs::path())[0]);
  };
  std::vector<fs::path> candidates{leaders(file)};
  const fs::path from_folder = candidates[0].lexically_normal().lexically_relative(leaders(folder).lexically_normal());
  if (!folder.empty()) candidates.push_back((folder / from_folder).lexically_normal());
  fs::path found = file;
  peers.together([&] {
    if (!peers.leads()) found = wait_for_any(candidates, config);
  });
  return found;
}

bool leader_sees_run(const fs::path& folder, const Config& config, Peers& peers) {
  const bool sees = peers.leads() && is_there_now(folder / kRecordFile) && RunFolder::is_run(folder);
  if (peers.share(sees ? "yes" : "")[0].empty()) return false;
  peers.together([&] { wait_for_any({folder / kRecordFile}, config); });
  return true;
}

}  // namespace rwne
