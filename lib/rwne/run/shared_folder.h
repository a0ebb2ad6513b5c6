#pragma once

// Ranks find what rank 0 has written. Machines may mount its folder in different places, and NFS may go on saying for a
// minute that a file is not there.

#include <filesystem>

#include "rwne/config/config.h"
#include "rwne/train/peers.h"

namespace rwne {

/// This rank's path for rank 0's `file`, which lies in or beside rank 0's `folder`. The other ranks give their own path
/// of that folder, or none, and no file. If one does not come to see it, all throw InputError.
std::filesystem::path find_leaders_file(const std::filesystem::path& file, const std::filesystem::path& folder,
                                        const Config& config, Peers& peers);

/// Whether rank 0 finds a run in `folder`. If so, every rank can open it.
bool leader_sees_run(const std::filesystem::path& folder, const Config& config, Peers& peers);

}  // namespace rwne
