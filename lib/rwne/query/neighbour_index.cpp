#include "rwne/query/neighbour_index.h"

#include "rwne/kernels/dense.h"
#include "rwne/support/error.h"

#if __has_include(<hnswlib/hnswlib.h>)
#include <hnswlib/hnswlib.h>

namespace rwne {

// Our own dot product uses the widest instructions that the processor has; hnswlib's is fixed when compiling.
class DotSpace : public hnswlib::SpaceInterface<float> {
 public:
  explicit DotSpace(std::size_t dim) : dim_(dim) {}
  std::size_t get_data_size() override { return dim_ * sizeof(float); }
  void* get_dist_func_param() override { return &dim_; }
  hnswlib::DISTFUNC<float> get_dist_func() override {
    return [](const void* a, const void* b, const void* parameter) {
      const std::size_t dim = *static_cast<const std::size_t*>(parameter);
      return 1 - kernels::dot({static_cast<const float*>(a), dim}, {static_cast<const float*>(b), dim});
    };
  }

 private:
  std::size_t dim_;
};

struct NeighbourIndex::Parts {
  static constexpr std::size_t kLinks = 16;
  static constexpr std::size_t kBeam = 64;

  explicit Parts(ConstRows rows) : space(rows.columns), graph(&space, rows.rows, kLinks, kBeam) { graph.setEf(kBeam); }
  DotSpace space;
  hnswlib::HierarchicalNSW<float> graph;
};

bool NeighbourIndex::exists() { return true; }

NeighbourIndex::NeighbourIndex(ConstRows rows, ThreadPool& pool, const Hooks& hooks)
    : parts_(std::make_unique<Parts>(rows)) {
  constexpr std::size_t kRowsPerRound = 4096;
  parts_->graph.addPoint(rows[0], 0);
  for (std::size_t first = 1; first < rows.rows; first += kRowsPerRound) {
    const std::size_t count = std::min(kRowsPerRound, rows.rows - first);
    pool.for_each(count, [&](std::size_t i) { parts_->graph.addPoint(rows[first + i], first + i); });
    hooks.show("building the index", first + count, rows.rows);
  }
}

std::vector<Answer> NeighbourIndex::search(const float* query, std::size_t top) const {
  std::vector<Answer> answers;
  for (auto found = parts_->graph.searchKnn(query, top + top / 2); !found.empty(); found.pop()) {
    answers.push_back({static_cast<NodeId>(found.top().second), 1 - found.top().first});
  }
  return answers;
}

NeighbourIndex::~NeighbourIndex() = default;

}  // namespace rwne

#else

namespace rwne {

struct NeighbourIndex::Parts {};
bool NeighbourIndex::exists() { return false; }
NeighbourIndex::NeighbourIndex(ConstRows /*rows*/, ThreadPool& /*pool*/, const Hooks& /*hooks*/) {
  throw Error("this build has no hnswlib; search exactly");
}
std::vector<Answer> NeighbourIndex::search(const float* /*query*/, std::size_t /*top*/) const {
  throw Error("this build has no hnswlib; search exactly");
}
NeighbourIndex::~NeighbourIndex() = default;

}  // namespace rwne

#endif
