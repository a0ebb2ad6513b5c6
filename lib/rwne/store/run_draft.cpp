#include "rwne/store/run_draft.h"

#include <bit>

#include "rwne/store/run_files.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

void remove_files_in(const fs::path& folder, std::string_view spared = "") {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (!entry.is_directory(ignored) && entry.path().filename() != spared) fs::remove(entry.path(), ignored);
  }
}

// The name of a draft does not show whether its process lives, as ids repeat in containers. Its lock does.
void remove_abandoned_drafts(const fs::path& target) {
  std::error_code ignored;
  for (const fs::path& draft : temporaries_beside(target)) {
    if (!fs::is_directory(fs::symlink_status(draft, ignored))) continue;
    try {
      const File lock = lock_folder(draft);
      remove_files_in(draft);
    } catch (const InputError&) {
      continue;  // It is in use, or someone else's.
    }
    fs::remove(draft, ignored);
  }
}

// All files get those of the most private one. The empty config passes them on.
void take_permissions(const fs::path& earlier, const fs::path& folder) {
  const auto rights = [&](std::string_view name) {
    std::error_code absent;  // Its permissions are then unknown, with all bits set.
    return std::popcount(
        static_cast<unsigned>(fs::status(earlier / name, absent).permissions() & ~fs::perms::owner_all));
  };
  const fs::path model = earlier / std::ranges::min(kRunFiles, {}, rights);
  write_file(folder / kConfigFile, "", model);
  copy_permissions(model, folder / kLockFile);
  if (copy_permissions(earlier, folder)) return;
  // Someone else's folder, such as a mount point. The files must keep out those whom the earlier folder did.
  for (const auto& [entering, all] : {std::pair(fs::perms::group_exec, fs::perms::group_all),
                                      std::pair(fs::perms::others_exec, fs::perms::others_all)}) {
    if ((fs::status(earlier).permissions() & entering) == fs::perms::none)
      fs::permissions(folder / kConfigFile, all, fs::perm_options::remove);
  }
}

}  // namespace

RunDraft::RunDraft(const fs::path& path) : target_(path.has_filename() ? path : path.parent_path()) {
  RunFolder::require_unused(target_);
  // A folder that the user made may be a mount point or someone's working directory, so it is filled in place.
  run_.path_ = fs::exists(target_) ? target_ : temporary_beside(target_);
  create_folders(target_.parent_path());
  remove_abandoned_drafts(target_);
  std::error_code error;
  fs::create_directory(folder(), error);
  if (error) throw Error("{}: cannot create the folder: {}; choose another --out", target_.string(), error.message());
  run_.lock();
  RunFolder::require_unused(folder());
  remove_temporaries(folder());
  remove_files_in(folder(), kLockFile);  // A killed start left them.
}

void RunDraft::store(const Config& config, const Dataset& dataset) {
  if (config.update && !config.update->earlier.empty()) take_permissions(config.update->earlier, folder());
  run_.store_new(config, dataset);
}

RunDraft::~RunDraft() {
  if (is_published_) return;
  remove_files_in(folder());
  run_.lock_.reset();  // NFS keeps an open file in its folder.
  std::error_code ignored;
  if (folder() != target_) fs::remove(folder(), ignored);
}

RunFolder RunDraft::publish() {
  run_.write_record();
  try {
    if (folder() != target_) rename_durably(folder(), target_);
  } catch (const Error&) {
    if (!RunFolder::is_run(target_) && !path_exists(target_ / kLockFile)) throw;
    fail_at(target_.string(), 0, "another rwne process has made a run here meanwhile; choose another --out");
  }
  is_published_ = true;
  run_.path_ = target_;
  return std::move(run_);
}

}  // namespace rwne
