#include "rwne/distributed/launch.h"

#include <cstdlib>

#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::uint64_t number_in(const char* name, std::uint64_t low, std::uint64_t high) {
  const auto number = parse_count(variable(name));
  if (number && *number >= low && *number <= high) return *number;
  throw InputError("the variable {} is {}; a group needs it to be a number from {} to {}", name, quote(variable(name)),
                   low, high);
}

}  // namespace

std::optional<Launch> Launch::from_environment() {
  if (variable("WORLD_SIZE").empty()) return std::nullopt;
  const std::uint64_t size = number_in("WORLD_SIZE", 1, 65536);
  if (size == 1) return std::nullopt;
  if (variable("MASTER_ADDR").empty())
    throw InputError("WORLD_SIZE is set but MASTER_ADDR is not; set it to the address of rank 0");
  return Launch{{number_in("RANK", 0, size - 1), size},
                variable("MASTER_ADDR"),
                static_cast<std::uint16_t>(number_in("MASTER_PORT", 1, 65535)),
                variable("TORCHELASTIC_USE_AGENT_STORE") == "True",
                variable("TORCHELASTIC_RESTART_COUNT")};
}

std::unique_ptr<Peers> peers_from_environment(const Config::Distributed& options) {
  const std::optional<Launch> launch = Launch::from_environment();
  return launch ? join_group(*launch, options) : std::make_unique<Peers>();
}

}  // namespace rwne
