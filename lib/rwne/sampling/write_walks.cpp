#include "rwne/sampling/write_walks.h"

#include "rwne/sampling/schedule.h"
#include "rwne/sampling/walker.h"
#include "rwne/support/files.h"
#include "rwne/support/text.h"

namespace rwne {

void write_walks(const Graph& graph, const Config& config, const std::filesystem::path& path) {
  const Schedule schedule(config, graph.nodes());
  const Walker walker(graph, config);
  AtomicFile file(path);
  std::vector<NodeId> roots;
  std::vector<NodeId> hits;
  const std::uint64_t steps = schedule.steps_per_epoch() * static_cast<std::uint64_t>(config.train.epochs);
  for (std::uint64_t step = 0; step < steps; ++step) {
    schedule.roots_of(step, roots);
    hits.resize(roots.size() * walker.length());
    walker.walk(roots, step / schedule.steps_per_epoch(), hits);
    for (std::size_t i = 0; i < roots.size(); ++i) {
      file.write(percent_escape(graph.names[roots[i]], false));
      for (const NodeId hit : std::span(hits).subspan(i * walker.length(), walker.length())) {
        if (hit != kNoNode) file.write("\t" + percent_escape(graph.names[hit], false));
      }
      file.write("\n");
    }
  }
  file.commit();
}

}  // namespace rwne
