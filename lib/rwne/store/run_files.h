#pragma once

// The files of a run, besides its checkpoints. docs/runs.md says what each holds.

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

namespace rwne {

inline constexpr int kRunFormat = 4;

inline constexpr const char* kRecordFile = "run.json";
inline constexpr const char* kConfigFile = "config.json";
inline constexpr const char* kNamesFile = "names.txt";
inline constexpr const char* kKindsFile = "sides.txt";
inline constexpr const char* kMetricsFile = "metrics.jsonl";
inline constexpr const char* kGraphFile = "graph.map";
inline constexpr const char* kLabelsFile = "labels.map";
inline constexpr const char* kNodesFile = "nodes.map";
inline constexpr const char* kVectorsFile = "vectors.map";
inline constexpr const char* kTestFile = "test.map";
inline constexpr const char* kOrderFile = "order.map";
inline constexpr const char* kPlacesFile = "places.map";
inline constexpr const char* kRankingFile = "ranking.json";
inline constexpr const char* kFirstCheckpoint = "step-0000000000.";  // How the names of its shards start.
inline constexpr const char* kPipedCopies = "piped-";  // Format 3 and earlier kept piped input whole, under such names.
inline constexpr const char* kLockFile = ".lock";

/// Those that a run cannot do without, or cannot get back.
inline constexpr std::array<std::string_view, 10> kRunFiles{kRecordFile,  kConfigFile, kNamesFile,  kKindsFile,
                                                            kMetricsFile, kGraphFile,  kLabelsFile, kNodesFile,
                                                            kVectorsFile, kTestFile};

/// Each kind of node with many rows may have one.
inline std::string index_file(std::size_t kind) { return "index-" + std::to_string(kind) + ".map"; }
inline bool is_index_file(std::string_view name) { return name.starts_with("index-") && name.ends_with(".map"); }

/// Each new file of a run gets the permissions of this one, which is written first.
inline std::filesystem::path config_beside(const std::filesystem::path& file) {
  return file.parent_path() / kConfigFile;
}

/// Stands in a run's config for the path of input that came from a pipe or from memory. No such file exists.
inline constexpr const char* kPipedInput = "(piped input)";

}  // namespace rwne
