#include "rwne/label/learner.h"

#include "rwne/label/eigen_rows.h"
#include "rwne/search/scan.h"
#include "rwne/support/machine.h"
#include "rwne/support/random.h"

namespace rwne {
namespace {

constexpr std::size_t kFolds = 5;
constexpr std::size_t kColumnsTogether = 127;  // A table of scores then takes no more memory than the usual vectors.

// Where a fold starts among so many examples.
std::size_t start_of_fold(std::size_t fold, std::size_t folds, std::size_t examples) {
  return fold * (examples / folds) + std::min(fold, examples % folds);
}

std::vector<double> column_sums(const SparseRows& truth) {
  std::vector<double> sums(truth.width);
  for (std::size_t i = 0; i < truth.values.size(); ++i) sums[truth.columns[i]] += truth.values[i];
  return sums;
}

// The places of the examples, fold after fold. Each class is dealt evenly to the folds, and each fold is shuffled.
std::vector<NodeId> dealt_to_folds(const SparseRows& truth, std::size_t folds) {
  const auto shuffled = [](std::span<const NodeId> places) {
    const Permutation order(places.size(), Random(0, Stream::kQuery));
    std::vector<NodeId> result(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) result[i] = places[order[i]];
    return result;
  };
  std::vector<NodeId> by_class = shuffled(all_rows(truth.rows()));
  std::ranges::stable_sort(by_class, {}, [&](NodeId place) {
    return truth.offsets[place] < truth.offsets[place + 1] ? truth.columns[truth.offsets[place]] : UINT32_MAX;
  });
  std::vector<NodeId> dealt;
  for (std::size_t fold = 0; fold < folds; ++fold) {
    std::vector<NodeId> own;
    for (std::size_t i = fold; i < by_class.size(); i += folds) own.push_back(by_class[i]);
    std::ranges::copy(shuffled(own), std::back_inserter(dealt));
  }
  return dealt;
}

Matrix columns_of_truth(const SparseRows& truth, std::size_t first, std::size_t count) {
  Matrix columns(truth.rows(), count);
  for (std::size_t row = 0; row < truth.rows(); ++row) {
    for (std::uint64_t i = truth.offsets[row]; i < truth.offsets[row + 1]; ++i) {
      if (truth.columns[i] - first < count) columns[row][truth.columns[i] - first] = truth.values[i];
    }
  }
  return columns;
}

// A penalty shrinks the scores of a class the more, the fewer examples it has. It could then never win.
void make_up_for_shrinking(ConstRows truth, float mean_size, Rows centred) {
  constexpr float kPenaltyInExamples = 4;
  const Eigen::Array<float, 1, Eigen::Dynamic> sizes = as_eigen(truth).colwise().sum().array().max(1);
  as_eigen(centred).array().rowwise() *=
      (1 + kPenaltyInExamples / sizes) / (1 + kPenaltyInExamples / std::max(mean_size, 1.0F));
}

// A class without an example among those that a blend was fitted on would seem never to occur. It is taken to be as
// common as the rarest of the others.
void lift_lone_classes(std::span<const double> sizes, Blend& blend) {
  float least = INFINITY;
  for (std::size_t label = 0; label < sizes.size(); ++label) {
    if (sizes[label] > 1) least = std::min(least, blend.biases[label]);
  }
  for (std::size_t label = 0; label < sizes.size() && std::isfinite(least); ++label) {
    if (sizes[label] == 1) blend.biases[label] = least;
  }
}

void add_biases(const Blend& blend, std::size_t first, Rows margins) {
  as_eigen(margins).rowwise() +=
      Eigen::RowVectorXf::Map(&blend.biases[first], static_cast<Eigen::Index>(margins.columns));
}

std::vector<NodeId> both_lists(std::vector<NodeId> first, std::span<const NodeId> second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

KnownTruth KnownTruth::some(std::span<const NodeId> places) const {
  KnownTruth part{std::vector<NodeId>(places.size()), some_rows(truth, places)};
  std::ranges::transform(places, part.rows.begin(), [&](NodeId place) { return rows[place]; });
  return part;
}

Learner::Learner(const NodeFacts& facts, const KnownTruth& examples, std::span<const NodeId> asked, Target target,
                 int threads, const Hooks& hooks)
    : target_(target),
      hooks_(hooks),
      pool_(threads_or_all_cores(threads)),
      views_(views_of(facts, both_lists(examples.rows, asked), target, pool_)),
      folds_(std::min(kFolds, examples.rows.size())) {
  fit_blends(examples, score_hidden(examples));
}

ViewShares Learner::shares() const {
  ViewShares shares(views_.size());
  for (std::size_t view = 0; view < views_.size(); ++view) shares[view] = {views_[view].name, blend_.shares[view]};
  return shares;
}

void Learner::predict(const KnownTruth& examples, std::span<const NodeId> asked, const MarginSink& sink) const {
  if (asked.empty()) return;
  for (std::size_t first = 0; first < examples.truth.width; first += kColumnsTogether) {
    Matrix margins(asked.size(), std::min(kColumnsTogether, examples.truth.width - first));
    score(examples, first, asked, [&](std::size_t view, ConstRows scores) {
      as_eigen(margins.view()) += blend_.weights[view] * as_eigen(scores);
    });
    add_biases(blend_, first, margins.view());
    sink(first, margins.view());
  }
}

// Some columns from `first` on, by each view that the blend has not left out.
void Learner::score(const KnownTruth& examples, std::size_t first, std::span<const NodeId> asked,
                    const ScoreSink& sink) const {
  const Matrix truth =
      columns_of_truth(examples.truth, first, std::min(kColumnsTogether, examples.truth.width - first));
  Matrix centred = Matrix::copy_of(truth.view());
  as_eigen(centred.view()).rowwise() -= as_eigen(truth.view()).cast<double>().colwise().mean().cast<float>().eval();
  const float mean_size = static_cast<float>(truth.rows()) / static_cast<float>(examples.truth.width);
  if (target_ == Target::kOneClass) make_up_for_shrinking(truth.view(), mean_size, centred.view());
  for (std::size_t view = 0; view < views_.size(); ++view) {
    if (blend_.weights.empty() || blend_.weights[view] > 0)
      sink(view, views_[view].score({examples.rows, truth.view(), centred.view()}, asked).view());
    hooks_.show(blend_.weights.empty() ? "cross-validating" : "predicting", view + 1, views_.size());
  }
}

// A table for each view, with a row for each of hidden().
std::vector<Matrix> Learner::score_hidden(const KnownTruth& examples) {
  constexpr std::size_t kEnoughHidden = 10'000;  // They tell a score to within 0.01.
  constexpr std::size_t kMostHiddenCells = 4'000'000;
  const std::size_t columns = examples.truth.width;
  const std::size_t most = std::max(kMostHiddenCells / columns, kFolds);
  const std::vector<double> sizes = column_sums(examples.truth);
  const std::vector<NodeId> dealt = dealt_to_folds(examples.truth, folds_);
  // Where one class is sought, it is its members that must be enough.
  const bool hides_all = target_ == Target::kAnyClasses && columns == 1 && sizes[0] < kEnoughHidden;
  std::size_t count = 0;
  for (std::size_t fold = 1; fold <= folds_ && (count < kEnoughHidden || hides_all); ++fold)
    count = std::min(start_of_fold(fold, folds_, dealt.size()), most);
  hidden_.assign(dealt.begin(), dealt.begin() + static_cast<std::ptrdiff_t>(count));

  std::vector<Matrix> scores(views_.size());
  for (Matrix& table : scores) table = Matrix(count, columns);
  for (std::size_t fold = 0, begin = 0, end = 0; end < count; ++fold, begin = end) {
    end = std::min(start_of_fold(fold + 1, folds_, dealt.size()), count);
    const std::span<const NodeId> all(dealt);
    const KnownTruth others = examples.some(both_lists({all.data(), all.data() + begin}, all.subspan(end)));
    const std::vector<NodeId> asked = examples.some(all.subspan(begin, end - begin)).rows;
    for (std::size_t first = 0; first < columns; first += kColumnsTogether) {
      score(others, first, asked, [&](std::size_t view, ConstRows some) {
        for (std::size_t i = 0; i < some.rows; ++i) std::ranges::copy(some.row(i), scores[view][begin + i] + first);
      });
    }
  }
  return scores;
}

// One blend for each fold of the hidden examples, fitted on the others, and the last on all.
void Learner::fit_blends(const KnownTruth& examples, std::span<const Matrix> scores) {
  const SparseRows own = some_rows(examples.truth, hidden_);
  const Matrix truth = columns_of_truth(own, 0, own.width);
  const std::vector<double> sizes = column_sums(examples.truth);
  // No view can know a class whose only example is hidden, so that says nothing of the views.
  const auto tells_views_apart = [&](std::size_t row) {
    if (target_ == Target::kNumber) return true;
    if (own.width == 1) return sizes[0] > 1;
    return sizes[own.columns[own.offsets[row]]] > 1 || own.offsets[row + 1] > own.offsets[row] + 1;
  };
  std::vector<double> usual(views_.size());
  std::ranges::transform(views_, usual.begin(), &View::usual_weight);

  hidden_margins_ = Matrix(hidden_.size(), own.width);
  pool_.for_each(folds_ + 1, [&](std::size_t fold) {
    const std::size_t begin = start_of_fold(fold, folds_, hidden_.size());
    const std::size_t end = fold < folds_ ? start_of_fold(fold + 1, folds_, hidden_.size()) : begin;
    std::vector<NodeId> rows = all_rows(hidden_.size());
    std::erase_if(rows, [&](NodeId row) { return (row >= begin && row < end) || !tells_views_apart(row); });
    Blend blend = fit_blend(scores, truth.view(), rows, usual, target_);
    if (target_ == Target::kOneClass) lift_lone_classes(sizes, blend);

    const Rows margins = hidden_margins_.view().slice(begin, end);
    for (std::size_t view = 0; view < views_.size(); ++view)
      as_eigen(margins) += blend.weights[view] * as_eigen(scores[view].view().slice(begin, end));
    add_biases(blend, 0, margins);
    if (fold == folds_) blend_ = std::move(blend);
  });
}

}  // namespace rwne
