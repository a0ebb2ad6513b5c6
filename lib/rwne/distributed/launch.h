#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "rwne/config/config.h"
#include "rwne/support/plugins.h"
#include "rwne/train/hooks.h"
#include "rwne/train/peers.h"

namespace rwne {

/// What a launcher such as torchrun tells each process.
struct Launch {
  Rank rank;
  std::string master_address;
  std::uint16_t master_port = 0;
  bool launcher_has_store = false;  // torchrun itself listens on the master port.
  std::string attempt;              // Keeps groups apart that meet in one store at once. The same on every rank.

  std::string cause{};  // The variables that asked for a group.

  /// From WORLD_SIZE and RANK, from a step of Slurm's srun, or from WORLD_SIZE and the index of a Kubernetes job.
  /// Nothing if the world is one process.
  static std::optional<Launch> from_environment();
};

/// Whether this build's LibTorch has Gloo.
bool can_shard();
/// Joins the group over c10d's Gloo back end, if can_shard().
RWNE_IN_PLUGIN(kTorch, join_group, std::unique_ptr<Peers>(const Launch& launch, const Config::Distributed& options));
/// The group that the environment describes, or else a process alone, which opens no port.
std::unique_ptr<Peers> peers_from_environment(const Config::Distributed& options, const Hooks& hooks = {});

}  // namespace rwne
