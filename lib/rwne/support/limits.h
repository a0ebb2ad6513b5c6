#pragma once

#include <cstddef>
#include <cstdint>

// The limits that docs/input.md states.
namespace rwne::limits {

inline constexpr std::size_t kLineBytes = std::size_t{64} << 20;
inline constexpr std::size_t kFieldsPerLine = 10'000'000;
inline constexpr std::size_t kNameBytes = 4096;
inline constexpr std::size_t kDocumentBytes = std::size_t{512} << 20;   // GraphML and GEXF are parsed in memory.
inline constexpr std::size_t kJsonGraphBytes = std::size_t{128} << 20;  // Parsed, it takes up to 16 times as much.
inline constexpr std::size_t kConfigBytes = std::size_t{4} << 20;
inline constexpr int kNesting = 64;
inline constexpr std::uint64_t kNodes = 2'000'000'000;
inline constexpr std::uint64_t kUnlistedNodes = 10'000'000;  // Declared by a count, beyond those that edges can name.
inline constexpr std::uint64_t kGzipRatio = 500;             // Applies past kGzipFreeBytes of output.
inline constexpr std::uint64_t kGzipFreeBytes = std::uint64_t{128} << 20;
inline constexpr std::size_t kArchiveMembers = 100'000;
inline constexpr std::size_t kRecordKeys = 10'000;
inline constexpr std::size_t kSheets = 10'000;
inline constexpr std::int32_t kParquetFields = 20'000;     // Or row groups. It bounds the depth that Arrow recurses to.
inline constexpr std::size_t kParquetColumns = 1'000'000;  // With a column for each place in a list of fixed size.
inline constexpr int kKinds = 255;
inline constexpr std::size_t kRelations = 100'000;
inline constexpr std::size_t kTables = 100;     // Of links, of features and of nodes, each.
inline constexpr std::size_t kWords = 100'000;  // Kept of one file of features: the commonest.
inline constexpr std::size_t kDimensions = 65536;

}  // namespace rwne::limits
