#include "rwne/query/variety.h"

#include <map>

#include "rwne/kernels/dense.h"
#include "rwne/support/error.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

// Each answer that is taken lowers the scores of those that are like it.
class NearCopies {
 public:
  // All of one list are alike, as they suit one asker. So what the best have in common is taken off each.
  NearCopies(std::span<const Answer> ranked, ConstRows vectors)
      : directions_(ranked.size(), vectors.columns), cosines_(ranked.size()) {
    constexpr std::size_t kCommon = 100;
    std::vector<float> room;
    const ConstRows own = kernels::gather_directions(vectors, nodes_in(ranked), room);
    const std::size_t common = std::min(kCommon, own.rows);
    spread_ = ranked[0].score - ranked[common - 1].score;
    std::vector<float> mean(own.columns);
    for (std::size_t i = 0; i < common; ++i) {
      for (std::size_t column = 0; column < own.columns; ++column)
        mean[column] += own[i][column] / static_cast<float>(common);
    }
    for (std::size_t i = 0; i < own.rows; ++i) std::ranges::transform(own.row(i), mean, directions_[i], std::minus());
    kernels::set_lengths(directions_.view(), 1);
  }

  void take(std::size_t place, std::span<float> scores) {
    constexpr float kLeastCosine = 0.1F;
    constexpr float kCostOfCopy = 0.3F;
    kernels::dot_products(directions_.view().slice(place, place + 1), directions_.view(), cosines_);
    for (std::size_t i = 0; i < scores.size(); ++i)
      scores[i] -= kCostOfCopy * spread_ * std::max(cosines_[i] - kLeastCosine, 0.0F) / (1 - kLeastCosine);
  }

 private:
  Matrix directions_;
  std::vector<float> cosines_;
  float spread_;  // Of the best scores. A copy costs a share of it, since some lists are far surer than others.
};

}  // namespace

Cap Cap::parse(std::string_view text) {
  const std::size_t sign = text.rfind('=');
  const std::string_view column = trim(text.substr(0, sign));
  const std::uint64_t most = sign == std::string_view::npos ? 0 : parse_count(trim(text.substr(sign + 1))).value_or(0);
  if (most > 0 && !column.empty()) return {std::string(column), most};
  throw InputError("{} is no cap; write COLUMN=N with a whole number from 1, such as category=2", quote(text));
}

Variety::Variety(std::span<const Cap> caps, bool is_diverse, const Catalogue& catalogue, const Names& names,
                 ConstRows vectors)
    : is_diverse_(is_diverse), names_(names), vectors_(vectors) {
  for (const auto& [column, most] : caps) {
    caps_.emplace_back(CatalogueColumn(catalogue, column), most);
    caps_.back().first.require_one_value_each();
  }
}

void Variety::choose(std::vector<Answer>& answers, std::size_t top) const {
  if (answers.empty() || (!is_diverse_ && caps_.empty())) return keep_best(answers, top);
  keep_best(answers, answers.size());
  std::map<std::pair<std::size_t, std::string_view>, std::size_t> taken;  // By cap and value.
  const auto takes = [&](NodeId node) {
    std::vector<std::size_t*> counts;
    for (std::size_t cap = 0; cap < caps_.size(); ++cap) {
      const std::optional<std::string_view> value = caps_[cap].first.cell_of(names_[node]);
      if (value && *counts.emplace_back(&taken[{cap, *value}]) == caps_[cap].second) return false;
    }
    for (std::size_t* count : counts) ++*count;
    return true;
  };
  std::optional<NearCopies> copies;
  if (is_diverse_) copies.emplace(answers, vectors_);
  std::vector<float> scores(answers.size());
  std::ranges::transform(answers, scores.begin(), &Answer::score);
  std::vector<Answer> chosen;
  for (std::size_t tried = 0; tried < answers.size() && chosen.size() < top; ++tried) {
    const std::size_t best =
        copies ? static_cast<std::size_t>(std::ranges::max_element(scores) - scores.begin()) : tried;
    scores[best] = -std::numeric_limits<float>::infinity();
    if (!takes(answers[best].other)) continue;
    chosen.push_back(answers[best]);
    if (copies) copies->take(best, scores);
  }
  answers = std::move(chosen);
  keep_best(answers, top);
}

}  // namespace rwne
