#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace rwne {

/// The cores that this process may use, by its affinity and its cgroup's quota.
int available_cores();
/// `threads`, where 0 stands for all of those cores.
inline int threads_or_all_cores(int threads) { return threads > 0 ? threads : available_cores(); }

/// The bytes that this process may use: the least of the machine's memory, its cgroup's limit and its own limits.
std::uint64_t memory_limit();

/// The machine's name, and the cores that this process may run on. Processes that get the same two compete.
std::string host_name();
std::string core_set();

/// From now on the two functions above give this process's share, where that many ranks use the same cores and memory.
void share_machine(std::size_t ranks_on_cores, std::size_t ranks_on_host);

/// The least memory limit of the process's cgroups (v1 or v2) and their parents. `root` is "/" outside tests.
std::optional<std::uint64_t> cgroup_memory_limit(const std::filesystem::path& root);
/// Gives the system what the allocator has kept of freed memory. Tables are mapped apart, so they would not reuse it.
void release_freed_memory();

}  // namespace rwne
