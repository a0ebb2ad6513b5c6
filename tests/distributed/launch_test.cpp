#include "rwne/distributed/launch.h"

#include <map>

#include "helpers.h"

namespace rwne {

std::string launch_under(const std::map<std::string, std::string>& variables) {
  for (const auto& [name, value] : variables) setenv(name.c_str(), value.c_str(), 1);
  const std::optional<Launch> launch = Launch::from_environment();
  for (const auto& variable : variables) unsetenv(variable.first.c_str());
  return launch ? fmt::format("{}/{} {}:{}", launch->rank.index, launch->rank.count, launch->master_address,
                              launch->master_port)
                : "alone";
}

TEST(Launch, SlurmStartsAGroupOnlyThroughSrun) {
  std::map<std::string, std::string> job{{"SLURM_JOB_ID", "12345"}, {"SLURM_NTASKS", "4"}, {"SLURM_PROCID", "3"}};
  EXPECT_EQ(launch_under(job), "alone");
  job.insert({{"SLURM_STEP_ID", "0"}, {"SLURM_STEP_NUM_TASKS", "4"}, {"SLURM_STEP_NODELIST", "r[2-3]n[07,09],cpu3"}});
  EXPECT_EQ(launch_under(job), "3/4 r2n07:22345");
  job["WORLD_SIZE"] = "1";
  EXPECT_EQ(launch_under(job), "alone");
}

TEST(Launch, AnIndexedJobNeedsItsSize) {
  EXPECT_EQ(launch_under({{"JOB_COMPLETION_INDEX", "2"}}), "alone");
  EXPECT_EQ(
      launch_under({{"JOB_COMPLETION_INDEX", "2"}, {"WORLD_SIZE", "4"}, {"MASTER_ADDR", "m"}, {"MASTER_PORT", "9"}}),
      "2/4 m:9");
}

}  // namespace rwne
