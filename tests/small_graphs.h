#pragma once

#include "rwne/search/scan.h"
#include "rwne/support/random.h"
#include "train/small_runs.h"

namespace rwne {

/// Customer i buys from aisle i % 4, which has 15 products.
inline Dataset shop_dataset(int customers, const Settings& settings = {}) {
  Random random(1, Stream::kGenerate);
  std::string rows = "customer,product,weight\n";
  for (int customer = 0; customer < customers; ++customer) {
    for (int purchase = 0; purchase < 5; ++purchase)
      rows += fmt::format("c{},p{}-{},{}\n", customer, customer % 4, random.below(15), 1 + random.below(9));
  }
  return load_dataset(config_with(settings), {rows, {}, {}});
}

inline Vectors vectors_of(const std::vector<std::pair<std::string, std::vector<float>>>& rows) {
  Vectors vectors{{}, Matrix(rows.size(), rows[0].second.size())};
  for (const auto& [name, values] : rows)
    std::copy(values.begin(), values.end(), vectors.values[vectors.names.add(name)]);
  return vectors;
}

/// Points around `centres` random directions, dealt out in turn.
inline Vectors blobs(std::size_t count, std::size_t centres, double noise, std::size_t dim = 16) {
  Vectors vectors{{}, Matrix(count, dim)};
  for (std::size_t row = 0; row < count; ++row) {
    vectors.names.add(std::to_string(row));
    Random centre = Random(1, Stream::kInit).fork(row % centres);
    Random own = Random(2, Stream::kInit).fork(row);
    for (float& value : vectors.values.view().row(row))
      value = static_cast<float>(centre.unit() - 0.5 + noise * (own.unit() - 0.5));
  }
  return vectors;
}

using Pairs = std::vector<std::pair<NodeId, float>>;

inline Pairs pairs_of(std::span<const Answer> answers) {
  Pairs pairs;
  for (const Answer answer : answers) pairs.emplace_back(answer.other, answer.score);
  return pairs;
}

inline AnswerSink append_to(std::vector<Pairs>& lists) {
  return [&lists](NodeId /*query*/, std::span<const Answer> answers) { lists.push_back(pairs_of(answers)); };
}

inline std::vector<std::string> names_in(std::span<const Answer> answers, const Names& names) {
  std::vector<std::string> list;
  for (const Answer answer : answers) list.emplace_back(names[answer.other]);
  return list;
}

/// Collects the warnings.
struct Listener {
  Listener() {
    hooks.warning = [this](const std::string& warning) { heard += warning + "\n"; };
  }
  Listener(const Listener&) = delete;

  std::string heard;
  Hooks hooks;
};

}  // namespace rwne
