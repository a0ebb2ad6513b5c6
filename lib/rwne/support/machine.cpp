#include "rwne/support/machine.h"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "rwne/support/text.h"

namespace rwne {
namespace {

namespace fs = std::filesystem;

std::atomic<std::size_t> core_sharers = 1;
std::atomic<std::size_t> memory_sharers = 1;

// The folders whose limits bind this process for `controller`: its own groups and all their parents.
std::vector<fs::path> cgroup_folders(const fs::path& root, std::string_view controller) {
  std::vector<fs::path> folders;
  std::ifstream membership(root / "proc/self/cgroup");
  for (std::string line; std::getline(membership, line);) {
    const std::vector<std::string_view> parts = split(line, ':');
    if (parts.size() < 3) continue;
    const bool unified = parts[1].empty();
    if (!unified && !contains(split(parts[1], ','), controller)) continue;
    folders.push_back(root / "sys/fs/cgroup" / (unified ? "" : controller));
    for (const fs::path& name : fs::path(parts[2]).relative_path()) folders.push_back(folders.back() / name);
  }
  return folders;
}

// The positive numbers at the start of a file; "max" and -1 both mean no limit.
std::vector<double> numbers_in(const fs::path& file) {
  std::vector<double> numbers;
  std::ifstream stream(file);
  for (double number = 0; stream >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

}  // namespace

int available_cores() {
  cpu_set_t set;
  double cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set)
                                                             : static_cast<int>(std::thread::hardware_concurrency());
  for (const fs::path& folder : cgroup_folders("/", "cpu")) {
    std::vector<double> quota_and_period;
    for (const char* file : {"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
      for (const double number : numbers_in(folder / file)) quota_and_period.push_back(number);
    }
    if (quota_and_period.size() == 2) cores = std::min(cores, std::ceil(quota_and_period[0] / quota_and_period[1]));
  }
  return std::max(1, static_cast<int>(cores / static_cast<double>(core_sharers)));
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string core_set() {
  cpu_set_t set{};
  sched_getaffinity(0, sizeof set, &set);
  return {reinterpret_cast<const char*>(&set), sizeof set};
}

void share_machine(std::size_t ranks_on_cores, std::size_t ranks_on_host) {
  core_sharers = ranks_on_cores;
  memory_sharers = ranks_on_host;
}

std::optional<std::uint64_t> cgroup_memory_limit(const fs::path& root) {
  std::optional<std::uint64_t> least;
  for (const fs::path& folder : cgroup_folders(root, "memory")) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      for (const double bytes : numbers_in(folder / file)) {
        if (bytes < 0x1p62) least = std::min(least.value_or(UINT64_MAX), static_cast<std::uint64_t>(bytes));
      }
    }
  }
  return least;
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::uint64_t memory_limit() {
  auto limit = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  limit = std::min(limit, cgroup_memory_limit("/").value_or(limit)) / memory_sharers;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit own{};
    if (getrlimit(resource, &own) == 0) limit = std::min<std::uint64_t>(limit, own.rlim_cur);
  }
  return limit;
}

}  // namespace rwne
