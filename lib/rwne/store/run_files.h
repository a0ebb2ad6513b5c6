#pragma once

// The files of a run, besides its checkpoints. docs/runs.md says what each holds.

#include <array>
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
inline constexpr const char* kPipedGraphFile = "piped-graph";
inline constexpr const char* kPipedFeaturesFile = "piped-features";
inline constexpr const char* kPipedTableFiles = "piped-table-";  // And a number.
inline constexpr const char* kLockFile = ".lock";

/// Those that a run cannot do without, or cannot get back.
inline constexpr std::array<std::string_view, 11> kRunFiles{
    kRecordFile, kConfigFile, kNamesFile,   kKindsFile,      kMetricsFile,      kGraphFile,
    kLabelsFile, kNodesFile,  kVectorsFile, kPipedGraphFile, kPipedFeaturesFile};

}  // namespace rwne
