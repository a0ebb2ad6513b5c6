#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace rwne {

/// The cores that this process may use, by its affinity and its cgroup's quota.
int available_cores();

/// The bytes that this process may use: the least of the machine's memory, its cgroup's limit and its own limits.
std::uint64_t memory_limit();

/// The least memory limit of the process's cgroups (v1 or v2) and their parents. `root` is "/" outside tests.
std::optional<std::uint64_t> cgroup_memory_limit(const std::filesystem::path& root);

}  // namespace rwne
