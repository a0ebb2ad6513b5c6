#include <cmath>

#include "rwne/evaluate/numpy_shuffle.h"
#include "rwne/evaluate/tasks.h"
#include "rwne/label/labelled_vectors.h"

namespace rwne {

std::size_t repeats_for(const Config::Evaluate& options, std::size_t nodes, std::size_t classes) {
  if (options.repeats != kFromGraph) return static_cast<std::size_t>(options.repeats);
  const std::size_t work = nodes * std::max<std::size_t>(classes, 20);
  if (work <= 1'000'000) return 10;
  return work <= 10'000'000 ? 3 : 1;
}

F1Scores classify(std::span<const LabelledVector> nodes, std::size_t classes, const Config::Evaluate& options,
                  ThreadPool& pool, const Hooks& hooks) {
  const auto wanted = static_cast<std::size_t>(std::ceil(options.train_share * static_cast<double>(nodes.size())));
  const std::size_t trained = std::clamp<std::size_t>(wanted, 1, nodes.size() - 1);
  const std::size_t repeats = repeats_for(options, nodes.size(), classes);
  std::vector<double> micro(repeats);
  std::vector<double> macro(repeats);
  for (std::uint32_t seed = 0; seed < repeats; ++seed) {
    std::vector<LabelledVector> shuffled;
    for (const std::uint32_t index : numpy_permutation(nodes.size(), seed)) shuffled.push_back(nodes[index]);
    const auto show = [&](std::size_t done) {
      hooks.show("scoring classification", seed * classes + done, repeats * classes);
    };
    const LogisticModel model({shuffled.data(), trained}, classes, pool, show);
    const auto tests = std::span(shuffled).subspan(trained);
    std::vector<std::vector<Answer>> predicted(tests.size());
    model.predict(tests, pool, [&](std::size_t i, std::span<const float> margins) {
      std::vector<Answer> ranked(classes);
      for (NodeId label = 0; label < classes; ++label) ranked[label] = {label, margins[label]};
      keep_best(ranked, tests[i].classes.size());
      predicted[i].assign(ranked.begin(), ranked.end());
    });
    std::tie(micro[seed], macro[seed]) = f1_scores(tests, predicted, classes);
  }
  return {spread_of(micro), spread_of(macro)};
}

}  // namespace rwne
