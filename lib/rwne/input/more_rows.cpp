#include "rwne/input/more_rows.h"

#include "rwne/input/links/link_part.h"

namespace rwne {
MoreRows read_more_rows(const std::string& path, Config::Graph options, const Graph& known, InputFiles& files) {
  const KindPair link = known.kinds.main_link();
  options.path = path;
  options.directed = known.directed;
  options.sides = known.kinds.exist() && link.source != link.target;
  options.is_settled = true;
  if (!options.is_for_scoring && !known.history.empty()) options.oldest_time = period_of(known.history).begin;
  const auto read_alone = [&] {
    return files.is_on_disk(path) ? read_graph(options, 1) : read_graph(files.open(path), options);
  };
  GraphFile file = options.links.empty() ? read_alone() : read_own_table(options, {}, files, 1).file;

  MoreRows more{{std::move(file.graph)}, std::move(file.reading)};
  if (known.kinds.exist()) more.addition.kinds = {link.source, link.target};
  const bool has_weights = more.reading.cleanup.met_weight && options.weighted != false;
  more.addition.weights_add_up = has_weights || options.repeat_rule() == Repeats::kCount;
  more.addition.are_ratings = more.reading.cleanup.ratings.has_value();
  return more;
}

}  // namespace rwne
