// Vectors alone, from a file or from the caller.

#include "rwne/query/answer_source.h"

#include "rwne/vectors/load.h"
#include "rwne/vectors/read_vectors.h"

namespace rwne {
namespace {

class VectorsAlone : public AnswerSource {
 public:
  VectorsAlone(std::shared_ptr<const Vectors> vectors, std::filesystem::path file)
      : vectors_(std::move(vectors)), file_(std::move(file)) {}

  const Vectors& vectors() const override { return *vectors_; }
  std::vector<std::string> inputs() const override {
    return {file_, names_file_beside(file_, "npy"), names_file_beside(file_, "tsv")};
  }
  Kinds kinds() const override { return kinds_by_prefix(vectors_->names); }
  std::vector<NodeId> rows_of_kind(const std::string& kind) const override {
    std::vector<NodeId> rows;
    for (NodeId row = 0; row < vectors_->names.size(); ++row) {
      if (vectors_->names[row].starts_with(kind + ":")) rows.push_back(row);
    }
    if (!rows.empty()) return rows;
    fail_at(
        file_.string(), 0,
        fmt::format("no name starts with {}:, and a file of vectors knows no other kinds; give the run folder", kind));
  }

 private:
  std::shared_ptr<const Vectors> vectors_;
  std::filesystem::path file_;
};

}  // namespace

const Config& AnswerSource::config() const {
  static const Config kDefaults;
  return kDefaults;
}

std::vector<NodeId> AnswerSource::rows_of_kind(const std::string& kind) const {
  const Kinds all = kinds();
  return all.members(all.named(kind));
}

std::optional<Labels> AnswerSource::labels(const Config& config, const Hooks& /*hooks*/) const {
  if (config.graph.labels.empty()) return std::nullopt;
  return load_labels(config, vectors().names, kinds());
}

KnownGraph AnswerSource::whole_graph(const Hooks& /*hooks*/) const {
  throw InputError("a file of vectors does not know the edges; give --graph FILE, or open the run folder");
}

Ranking AnswerSource::ranking(const Hooks& /*hooks*/) const {
  return {kUsualWeights, "fitting trains once more, and vectors without their run do not say how"};
}

const OrderModel& AnswerSource::order_model(const Hooks& /*hooks*/) const {
  static const OrderModel kNone{{}, {}, {kUsualWeights, "vectors without their run have learnt no order"}};
  return kNone;
}

void AnswerSource::save(const std::filesystem::path& /*folder*/, const Hooks& /*hooks*/) const {
  throw InputError("vectors without their graph make no run; export them instead");
}

std::shared_ptr<const AnswerSource> source_of_vectors(std::shared_ptr<const Vectors> vectors) {
  return std::make_shared<const VectorsAlone>(std::move(vectors), "the vectors");
}

std::shared_ptr<const AnswerSource> source_of_file(const std::filesystem::path& path, const Hooks& hooks) {
  return std::make_shared<const VectorsAlone>(std::make_shared<const Vectors>(load_vectors(path, hooks)), path);
}

KnownGraph with_held_out_edges(const std::shared_ptr<const Dataset>& dataset) {
  if (!dataset->holds_out()) return KnownGraph(std::shared_ptr<const Graph>(dataset, &dataset->graph));
  return KnownGraph(std::make_shared<const Graph>(dataset->whole_graph()));
}

}  // namespace rwne
