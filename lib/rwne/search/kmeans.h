#pragma once

#include <vector>

#include "rwne/graph/names.h"
#include "rwne/support/matrix.h"
#include "rwne/support/random.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

/// Lloyd's k-means from greedy k-means++ starts (Arthur and Vassilvitskii, SODA 2007), best of three.
class KMeans {
 public:
  using Show = std::function<void(std::size_t done, std::size_t all)>;

  KMeans(Matrix points, ThreadPool& pool);
  /// Each point's cluster. There are at least `clusters` points.
  std::vector<NodeId> run(std::size_t clusters, Random random, const Show& show = nullptr) const;

 private:
  struct Clustering {
    std::vector<NodeId> assignment;
    std::vector<double> sums;  // [clusters, dim]
    std::vector<double> sizes;
    double inertia = 0;
  };

  Matrix choose_centres(std::size_t clusters, Random& random) const;
  void assign(ConstRows centres, Clustering& result) const;
  bool move_centres(const Clustering& result, Rows centres) const;

  Matrix points_;
  std::size_t dim_;
  std::vector<float> squares_;
  double settled_shift_;
  ThreadPool& pool_;
};

}  // namespace rwne
