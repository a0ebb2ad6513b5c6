#include "rwne/vectors/directed_score.h"

#include <cmath>

#include "rwne/support/text.h"

namespace rwne {

PlainOperators::PlainOperators(const Predictor& predictor) {
  std::vector<RelationId> numbers;
  for (RelationId relation = 0; relation < predictor.relations.size(); ++relation) {
    if (!predictor.relations[relation].links) continue;
    relations.push_back(predictor.relations[relation].name);
    numbers.push_back(relation);
  }
  const bool has_several = numbers.size() > 1;
  if (!contains(relations, "")) {
    relations.emplace_back();
    numbers.push_back(numbers.at(0));
  }

  const std::size_t width = predictor.operators.columns();
  const std::size_t half = width / 2;
  straight = Matrix(numbers.size(), width);
  crossed = Matrix(numbers.size(), width);
  for (std::size_t i = 0; i < width; ++i)
    swap.push_back(static_cast<std::int64_t>(i < 2 * half ? (i + half) % (2 * half) : i));
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    const float* diagonal = predictor.operators[way_of(numbers[row])];
    std::copy_n(diagonal, width, straight[row]);
    std::copy_n(diagonal, half, straight[row] + half);
    std::transform(diagonal + half, diagonal + 2 * half, crossed[row], std::negate());
    std::copy_n(diagonal + half, half, crossed[row] + half);
  }
  if (has_several) std::ranges::fill(straight.view().row(numbers.size() - 1), NAN);
}

}  // namespace rwne
