#include "rwne/distributed/launch.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "rwne/support/error.h"
#include "rwne/support/machine.h"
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

bool is_set(const char* name) { return !variable(name).empty(); }

bool has_controlling_terminal() {
  const int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (terminal >= 0) close(terminal);
  return terminal >= 0;
}

// `srun --pty` gives its task 0 a terminal. What is typed there runs once, however many tasks the step has. An srun
// that is typed there passes SLURM_PTY_PORT on, but its tasks get no terminal.
bool was_typed_in_slurm_shell() {
  const std::string task = variable("SLURM_TASK_PID");
  if (!is_set("SLURM_PTY_PORT") || variable("SLURM_PROCID") != "0" || task == std::to_string(getpid())) return false;
  std::error_code error;
  const std::string input_of_task = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/0", task), error);
  return error ? has_controlling_terminal() : input_of_task.starts_with("/dev/pts/");
}

// A batch script and an interactive shell have the job's variables too, but only srun starts one process per task.
bool is_slurm_step() {
  constexpr std::uint64_t kFirstSpecialStep = 0xFFFFFFF0;
  const bool is_in_step = is_set("SLURM_STEP_ID") || is_set("SLURM_STEPID") || is_set("SLURM_STEP_NUM_TASKS");
  const bool is_special = parse_count(variable("SLURM_STEP_ID")).value_or(0) >= kFirstSpecialStep;
  return is_in_step && is_set("SLURM_PROCID") && !is_special && !was_typed_in_slurm_shell();
}

// "gpu07" from "gpu[07-09,12],cpu3".
std::string first_host(std::string_view list) {
  std::string host;
  while (!list.empty() && list[0] != ',') {
    const std::size_t length = list[0] == '[' ? std::min(list.find(']'), list.size() - 1) + 1 : 1;
    host += list[0] == '[' ? list.substr(1, list.find_first_of("-,]") - 1) : list.substr(0, 1);
    list.remove_prefix(length);
  }
  return host;
}

std::string address_of_master(bool in_slurm) {
  if (is_set("MASTER_ADDR")) return variable("MASTER_ADDR");
  if (in_slurm && variable("SLURM_STEP_NUM_NODES") == "1") return "127.0.0.1";
  for (const char* list : {"SLURM_STEP_NODELIST", "SLURM_JOB_NODELIST"}) {
    if (in_slurm && is_set(list)) return first_host(variable(list));
  }
  throw InputError(
      "WORLD_SIZE is set but MASTER_ADDR is not; set it to the address of rank 0, or unset WORLD_SIZE to train alone");
}

// Jobs that share a machine get different ports, below those that the system hands out.
std::uint16_t port_of_master(bool in_slurm) {
  if (is_set("MASTER_PORT") || !in_slurm) return static_cast<std::uint16_t>(number_in("MASTER_PORT", 1, 65535));
  const std::uint64_t job = parse_count(variable("SLURM_JOB_ID")).value_or(0);
  return static_cast<std::uint16_t>(20'000 + (job + 997 * parse_count(variable("SLURM_STEP_ID")).value_or(0)) % 10'000);
}

}  // namespace

std::optional<Launch> Launch::from_environment() {
  const bool in_slurm = is_slurm_step();
  const char* size_variable = "WORLD_SIZE";
  if (in_slurm && !is_set(size_variable))
    size_variable = is_set("SLURM_STEP_NUM_TASKS") ? "SLURM_STEP_NUM_TASKS" : "SLURM_NTASKS";
  const char* rank_variable = "RANK";
  if (!is_set(rank_variable) && in_slurm) rank_variable = "SLURM_PROCID";
  if (!is_set(rank_variable) && is_set("JOB_COMPLETION_INDEX")) rank_variable = "JOB_COMPLETION_INDEX";
  const bool is_batch_script = is_set("SLURM_JOB_ID") && !is_set(rank_variable);
  if (!is_set(size_variable) || is_batch_script) return std::nullopt;
  const std::uint64_t size = number_in(size_variable, 1, 65536);
  if (size == 1) return std::nullopt;
  const std::string address = address_of_master(in_slurm);
  return Launch{{number_in(rank_variable, 0, size - 1), size},
                address,
                port_of_master(in_slurm),
                variable("TORCHELASTIC_USE_AGENT_STORE") == "True",
                "",
                fmt::format("{}={} and {}={}", size_variable, size, rank_variable, variable(rank_variable))};
}

bool can_shard() { return RWNE_CAN_SHARD; }

std::unique_ptr<Peers> peers_from_environment(const Config::Distributed& options, const Hooks& hooks) {
  const std::optional<Launch> launch = Launch::from_environment();
  if (!launch) return std::make_unique<Peers>();
  if (!can_shard()) {
    throw InputError(
        "WORLD_SIZE asks for a group, but this build cannot shard; build afresh against a LibTorch that has Gloo, or "
        "set WORLD_SIZE=1");
  }
  hooks.say(fmt::format("rank {} is waiting for {} of {} ranks at {}:{}, because {}; WORLD_SIZE=1 trains alone",
                        launch->rank.index, launch->rank.index == 0 ? "the others" : "rank 0 and the others",
                        launch->rank.count, launch->master_address, launch->master_port, launch->cause));
  std::unique_ptr<Peers> peers = join_group(*launch, options);
  const auto count_alike = [&](const std::string& own) {
    const std::vector<std::string> all = peers->share(own);
    return static_cast<std::size_t>(std::count(all.begin(), all.end(), own));
  };
  const std::size_t on_host = count_alike(host_name());
  share_machine(count_alike(host_name() + core_set()), on_host);
  return peers;
}

}  // namespace rwne
