#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "rwne/config/config.h"
#include "rwne/input/read_graph.h"
#include "rwne/support/error.h"

namespace rwne {

using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using Settings = std::vector<std::string>;

inline const std::filesystem::path kSource = RWNE_SOURCE;

inline Config config_with(const Settings& settings) {
  Config config;
  for (const std::string& setting : settings) config.set(setting);
  return config;
}

inline GraphFile read_string(const std::string& text, const Settings& settings = {},
                             const std::string& name = "g.txt") {
  return read_graph(ByteSource(name, text), config_with(settings).graph);
}

/// The paper's example. Node i is named i.
inline Graph paper_graph() {
  GraphBuilder builder;
  for (int node = 0; node < 6; ++node) builder.add_node(std::to_string(node));
  for (const Edge edge : {Edge{0, 1}, {0, 2}, {0, 4}, {1, 3}, {2, 3}, {4, 5}})
    builder.add_edge(edge, {}, Direction::kUnstated);
  return builder.build();
}

inline Graph ring_graph(int nodes) {
  GraphBuilder builder;
  for (int node = 0; node < nodes; ++node) builder.add_edge(std::to_string(node), std::to_string((node + 1) % nodes));
  return builder.build();
}

/// The message of the `Thrown` that `action` throws.
template <typename Thrown = InputError, typename Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const Thrown& error) {
    return error.what();
  }
  return "nothing was thrown";
}

inline std::string content_of(const std::filesystem::path& path) {
  std::ifstream stream(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

/// Runs `check` once for each Highway target that this CPU has.
template <typename Check>
void on_every_target(const Check& check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

class Scratch {
 public:
  Scratch() {
    std::string pattern = std::filesystem::temp_directory_path() / "rwne-test-XXXXXX";
    path_ = mkdtemp(pattern.data());
  }
  ~Scratch() { std::filesystem::remove_all(path_); }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace rwne
