// A degree-corrected planted partition. Nodes have hidden ranks; rank r is in community r mod C. Each node starts
// degree/2 edges, most inside its community, to ends that favour low ranks. Names are a shuffle of the ranks, so
// that they give nothing away.

#include "rwne/graph/generator.h"

#include <cmath>
#include <optional>
#include <vector>

#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/support/limits.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr double kShareInside = 0.8;

// Squaring gives rank r a chance near r^(-1/2), and so degrees a tail with exponent 3.
std::uint64_t favour_low(std::uint64_t count, Random& random) {
  const double unit = random.unit();
  return std::min(count - 1, static_cast<std::uint64_t>(unit * unit * static_cast<double>(count)));
}

}  // namespace

void check_generator_options(const GeneratorOptions& options) {
  if (options.nodes < 2 || options.nodes > static_cast<std::int64_t>(limits::kNodes)) {
    throw InputError("cannot generate {} nodes; ask for 2 to {}", options.nodes, limits::kNodes);
  }
  if (!(options.degree >= 1 && options.degree <= 10'000)) {
    throw InputError("cannot generate a mean degree of {}; ask for 1 to 10000", options.degree);
  }
  if (options.communities < 1 || options.communities > static_cast<std::int64_t>(limits::kNodes)) {
    throw InputError("cannot plant {} communities; ask for 1 to {}", options.communities, limits::kNodes);
  }
}

void generate_graph(const GeneratorOptions& options, const std::filesystem::path& edges,
                    const std::filesystem::path& labels) {
  check_generator_options(options);
  if (edges == labels) throw InputError("the edges and the labels would be one file; name two");
  const auto nodes = static_cast<std::uint64_t>(options.nodes);
  const auto communities = std::min(nodes, static_cast<std::uint64_t>(options.communities));
  Random random(options.seed, Stream::kGenerate);
  const Permutation name_of(nodes, random.fork(0));
  const Permutation order(nodes, random.fork(1));

  AtomicFile edge_file(edges);
  std::optional<AtomicFile> label_file;
  if (!labels.empty()) label_file.emplace(labels);
  std::vector<std::uint64_t> ends;
  for (std::uint64_t i = 0; i < nodes; ++i) {
    const std::uint64_t rank = order[i];
    const std::uint64_t community = rank % communities;
    const std::uint64_t members = (nodes - community + communities - 1) / communities;
    const auto drawn = static_cast<std::uint64_t>(options.degree / 2 + random.unit());
    const std::uint64_t count = std::clamp<std::uint64_t>(drawn, 1, std::max<std::uint64_t>(1, (nodes - 1) / 2));
    for (ends.clear(); ends.size() < count;) {
      const bool inside = random.unit() < kShareInside;
      const std::uint64_t end =
          inside ? community + communities * favour_low(members, random) : favour_low(nodes, random);
      if (end != rank && !contains(ends, end)) ends.push_back(end);
    }
    const std::uint64_t name = name_of[rank];
    for (const std::uint64_t end : ends) edge_file.write(fmt::format("{}\t{}\n", name, name_of[end]));
    if (label_file) label_file->write(fmt::format("{}\t{}\n", name, community));
  }
  if (label_file) label_file->finish();
  edge_file.commit();
  if (label_file) label_file->commit();
}

}  // namespace rwne
