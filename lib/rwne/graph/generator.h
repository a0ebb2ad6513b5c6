#pragma once

#include <cstdint>
#include <filesystem>

namespace rwne {

struct GeneratorOptions {
  std::int64_t nodes = 1000;
  double degree = 10;  // The mean.
  std::int64_t communities = 10;
  std::int64_t seed = 1;
};

/// Throws InputError unless such a graph can be made.
void check_generator_options(const GeneratorOptions& options);

/// Streams a graph with planted communities and a power-law tail of degrees, in constant memory. Every node has an
/// edge. `labels` may be empty.
void generate_graph(const GeneratorOptions& options, const std::filesystem::path& edges,
                    const std::filesystem::path& labels);

}  // namespace rwne
