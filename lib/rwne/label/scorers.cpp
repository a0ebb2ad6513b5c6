#include "rwne/label/scorers.h"

#include <Eigen/Cholesky>

#include "rwne/finish/ridge.h"
#include "rwne/kernels/dense.h"
#include "rwne/kernels/linear_algebra.h"
#include "rwne/label/eigen_rows.h"
#include "rwne/label/logistic.h"
#include "rwne/support/interruption.h"

namespace rwne {

Scorer logistic_on(ConstRows table, ThreadPool& pool) {
  return [table, &pool](const Lesson& lesson, std::span<const NodeId> asked) {
    constexpr float kLogOddsPerChance = 8;  // Brings the scores to about the size of those of least squares.
    const std::size_t classes = lesson.truth.columns;
    std::vector<std::vector<NodeId>> own(lesson.rows.size());
    std::vector<LabelledVector> examples(own.size());
    std::vector<double> sizes(classes);
    for (std::size_t i = 0; i < own.size(); ++i) {
      for (NodeId label = 0; label < classes; ++label) {
        if (lesson.truth[i][label] > 0) own[i].push_back(label);
        sizes[label] += lesson.truth[i][label];
      }
      examples[i] = {table.row(lesson.rows[i]), own[i]};
    }
    const auto all = static_cast<double>(own.size());
    std::vector<float> usual(classes);
    std::ranges::transform(sizes, usual.begin(), [&](double size) { return static_cast<float>(log_odds(size, all)); });

    const LogisticModel model(examples, classes, pool, [](std::size_t /*done*/) { interruption_point(); });
    std::vector<LabelledVector> others(asked.size());
    for (std::size_t i = 0; i < asked.size(); ++i) others[i].vector = table.row(asked[i]);
    Matrix scores(asked.size(), classes);
    model.predict(others, pool, [&](std::size_t i, std::span<const float> margins) {
      for (std::size_t label = 0; label < classes; ++label) {
        if (sizes[label] > 0 && sizes[label] < all)
          scores[i][label] = (margins[label] - usual[label]) / kLogOddsPerChance;
      }
    });
    return scores;
  };
}

Scorer ridge_on(Matrix table, double penalty, ThreadPool& pool) {
  return [penalty, table = std::make_shared<const Matrix>(std::move(table)), &pool](const Lesson& lesson,
                                                                                    std::span<const NodeId> asked) {
    constexpr std::size_t kRowsPerTask = 256;
    const auto width = static_cast<Eigen::Index>(table->columns());
    Matrix examples = Matrix::copy_of(table->view(), lesson.rows);
    const Eigen::RowVectorXf mean = as_eigen(examples.view()).cast<double>().colwise().mean().cast<float>();
    as_eigen(examples.view()).rowwise() -= mean;
    kernels::Square squares = kernels::inner_products(examples.view(), examples.view(), pool);
    for (std::size_t i = 0; i < squares.size; ++i) squares(i, i) += penalty;
    const Eigen::MatrixXd products = (as_eigen(examples.view()).transpose() * as_eigen(lesson.centred)).cast<double>();
    Matrix map(lesson.centred.columns, table->columns());
    as_eigen(map.view()) =
        Eigen::MatrixXd::Map(squares.values.data(), width, width).ldlt().solve(products).transpose().cast<float>();

    Matrix scores(asked.size(), map.rows());
    pool.for_ranges(asked.size(), kRowsPerTask, [&](std::size_t begin, std::size_t end) {
      Matrix some = Matrix::copy_of(table->view(), asked.subspan(begin, end - begin));
      as_eigen(some.view()).rowwise() -= mean;
      kernels::dot_products(some.view(), map.view(), scores.view().slice(begin, end).values());
    });
    return scores;
  };
}

Scorer ridge_on(SparseRows table, double penalty, ThreadPool& pool) {
  return [penalty, table = std::move(table), &pool](const Lesson& lesson, std::span<const NodeId> asked) {
    constexpr double kPrecision = 0.02;
    const SparseRows examples = some_rows(table, lesson.rows);
    Matrix products(table.width, lesson.centred.columns);
    kernels::multiply(examples.transposed(), lesson.centred, products.view(), pool);
    const Matrix map = solve_ridge(examples, std::move(products), penalty, pool, kPrecision);
    Matrix scores(asked.size(), map.columns());
    kernels::multiply(some_rows(table, asked), map.view(), scores.view(), pool);
    return scores;
  };
}

Scorer examples_within(std::shared_ptr<const Spreading> spreading, std::size_t nodes, int steps, float restart) {
  return
      [spreading = std::move(spreading), nodes, steps, restart](const Lesson& lesson, std::span<const NodeId> asked) {
        constexpr double kDoubt = 0.1;  // Of the mean weight of examples that reaches a node.
        const std::size_t columns = lesson.centred.columns;
        Matrix known(nodes, kernels::in_whole_registers(columns + 1));
        for (std::size_t i = 0; i < lesson.rows.size(); ++i) {
          std::copy_n(lesson.centred[i], columns, known[lesson.rows[i]]);
          known[lesson.rows[i]][columns] = 1;
        }
        const Matrix reached = spreading->spread(known.view(), steps, restart);
        const auto doubt =
            static_cast<float>(kDoubt * static_cast<double>(lesson.rows.size()) / static_cast<double>(nodes));
        Matrix scores(asked.size(), columns);
        for (std::size_t i = 0; i < asked.size(); ++i) {
          const float* sums = reached[asked[i]];
          for (std::size_t column = 0; column < columns; ++column)
            scores[i][column] = sums[column] / (sums[columns] + doubt);
        }
        return scores;
      };
}

}  // namespace rwne
