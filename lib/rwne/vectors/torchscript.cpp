#include "rwne/vectors/torchscript.h"

#include <torch/csrc/jit/api/module.h>
#include <torch/csrc/jit/serialization/import.h>

#include <ostream>

#include "rwne/config/config_json.h"
#include "rwne/kernels/dense.h"
#include "rwne/model/tensors.h"
#include "rwne/support/error.h"
#include "rwne/support/files.h"
#include "rwne/vectors/directed_score.h"

namespace rwne {
namespace {

// dtype 4 is int64: outside Python, the compiler does not know the name.
constexpr const char* kMethods = R"script(
def forward(self, rows: Tensor) -> Tensor:
    return torch.embedding(self.vectors, rows)

def rows_of(self, names: List[str]) -> Tensor:
    rows: List[int] = []
    for name in names:
        assert name in self.index, "unknown node name: " + name
        rows.append(self.index[name])
    return torch.tensor(rows, dtype=4, device=self.vectors.device)

def lookup(self, names: List[str]) -> Tensor:
    return self.forward(self.rows_of(names))

def similar(self, name: str, top: int) -> Tuple[List[str], Tensor]:
    assert top >= 0, "top must not be negative"
    row = int(self.rows_of([name])[0])
    cosines = torch.mv(self.vectors, self.vectors[row] * self.inverse_norms[row]) * self.inverse_norms
    is_alike = self.kinds == self.kinds[row]
    is_alike[row] = False
    values, rows = torch.topk(cosines.masked_fill(~is_alike, -2.0), min(top, int(is_alike.sum())))
    nearest: List[str] = []
    for i in range(rows.size(0)):
        nearest.append(self.names[int(rows[i])])
    return nearest, values

def score(self, a: List[str], b: List[str]) -> Tensor:
    assert len(a) == len(b), "score needs two lists of one length"
    rows_a = self.rows_of(a)
    rows_b = self.rows_of(b)
    dots = (self.forward(rows_a) * self.forward(rows_b)).sum(1)
    cosines = dots * self.inverse_norms[rows_a] * self.inverse_norms[rows_b]
    return (cosines.clamp(-1.0, 1.0) + 1.0) / 2.0
)script";

constexpr const char* kRecommendMethod = R"script(
def recommend(self, name: str, top: int, exclude: List[str]) -> Tuple[List[str], Tensor]:
    assert top >= 0, "top must not be negative"
    row = int(self.rows_of([name])[0])
    is_offered = self.is_target > 0
    is_offered[row] = False
    for other in exclude:
        if other in self.index:
            is_offered[self.index[other]] = False
    offered = torch.nonzero(is_offered).flatten()
    values, places = torch.topk(torch.mv(self.vectors, self.vectors[row])[offered], min(top, offered.size(0)))
    best: List[str] = []
    for i in range(places.size(0)):
        best.append(self.names[int(offered[places[i]])])
    return best, values
)script";

constexpr const char* kDirectedMethod = R"script(
def directed_score(self, sources: List[str], targets: List[str], relation: str = "") -> Tensor:
    assert len(sources) == len(targets), "directed_score needs two lists of one length"
    assert relation in self.relations, "unknown relation: " + relation
    straight = self.straight[self.relations.index(relation)]
    assert not bool(torch.isnan(straight[0])), "the graph has several relations; name one"
    askers = torch.embedding(self.askers, self.rows_of(sources))
    turned = askers * straight + askers.index_select(1, self.swap) * self.crossed[self.relations.index(relation)]
    return (turned * torch.embedding(self.ends, self.rows_of(targets))).sum(1)
)script";

void add_directed_score(const Predictor& predictor, torch::jit::Module& module) {
  const PlainOperators operators(predictor);
  c10::impl::GenericList relations(c10::StringType::get());
  for (const std::string& name : operators.relations) relations.push_back(name);
  module.register_attribute("relations", c10::ListType::ofStrings(), relations);
  module.register_buffer("askers", tensor_of(predictor.askers.view()));
  module.register_buffer("ends", tensor_of(predictor.ends.view()));
  module.register_buffer("straight", tensor_of(operators.straight.view()).clone());
  module.register_buffer("crossed", tensor_of(operators.crossed.view()).clone());
  module.register_buffer("swap", longs_of(operators.swap).clone());
  module.define(kDirectedMethod);
}

// LibTorch's writer would throw again from its destructor, so an error waits for commit().
class PatientBuffer : public std::streambuf {
 public:
  explicit PatientBuffer(const std::filesystem::path& path) : file_(path) {}
  void commit() { file_.commit(); }

 protected:
  std::streamsize xsputn(const char* data, std::streamsize size) override {
    file_.write_or_defer({data, static_cast<std::size_t>(size)});
    return size;
  }

 private:
  AtomicFile file_;
};

void save_module(const Vectors& vectors, const Config& config, const std::filesystem::path& path,
                 const ExportDetails& details) {
  PatientBuffer buffer(path);
  c10::impl::GenericList names(c10::StringType::get());
  c10::impl::GenericDict index(c10::StringType::get(), c10::IntType::get());
  names.reserve(vectors.names.size());
  index.reserve(vectors.names.size());
  for (std::size_t row = 0; row < vectors.names.size(); ++row) {
    const c10::IValue name{std::string(vectors.names[row])};  // One string serves both.
    names.push_back(name);
    index.insert(name, static_cast<std::int64_t>(row));
  }
  std::vector<float> inverse_norms = kernels::inverse_norms(vectors.values.view());

  torch::jit::Module module("NodeVectors");
  module.register_attribute("training", c10::BoolType::get(), false);
  module.register_buffer("vectors", tensor_of(vectors.values.view()));
  module.register_buffer("inverse_norms", at::from_blob(inverse_norms.data(), {std::ssize(inverse_norms)}, at::kFloat));
  module.register_attribute("names", c10::ListType::ofStrings(), names);
  module.register_attribute("index", c10::DictType::create(c10::StringType::get(), c10::IntType::get()), index);
  std::vector<KindId> kinds = details.kinds.of;
  kinds.resize(vectors.names.size());
  module.register_buffer("kinds", at::from_blob(kinds.data(), {std::ssize(kinds)}, at::kByte));
  module.define(kMethods);
  if (details.predictor) add_directed_score(*details.predictor, module);
  std::vector<std::uint8_t> is_target;
  if (details.for_recommending) {
    for (NodeId row = 0; row < vectors.names.size(); ++row) is_target.push_back(details.is_target(row) ? 1 : 0);
    module.register_buffer("is_target", at::from_blob(is_target.data(), {std::ssize(is_target)}, at::kByte));
    module.define(kRecommendMethod);
  }

  // The file travels, and the folders of the machine that made it should not.
  Config shared = config;
  for (std::string* file : shared.paths()) *file = std::filesystem::path(*file).filename();
  std::ostream stream(&buffer);
  module.save(stream, {{"config.json", dump_json(config_to_json(shared), 2)},
                       {"format_version", std::to_string(kTorchScriptFormat)}});
  buffer.commit();
}

Vectors load_module(const std::filesystem::path& path) try {
  const torch::jit::Module module = torch::jit::load(path.string(), at::kCPU);
  const at::Tensor table = module.attr("vectors").toTensor().contiguous();
  const Rows rows = rows_of(table);
  Vectors vectors{{}, Matrix(rows.rows, rows.columns)};
  std::copy(rows[0], rows[rows.rows], vectors.values[0]);
  const c10::IValue names = module.attr("names");
  for (const c10::IValue& name : names.toListRef()) vectors.names.add(name.toStringRef());
  TORCH_CHECK(vectors.names.size() == rows.rows, "the vectors do not fit the names");
  return vectors;
} catch (const std::exception& error) {
  const std::string_view reason = error.what();
  fail_at(path.string(), 0,
          fmt::format("this is not a TorchScript file that rwne exported ({}); export it again",
                      reason.substr(0, reason.find('\n'))));
}

}  // namespace

RWNE_PROVIDE(export_torchscript, save_module);
RWNE_PROVIDE(read_torchscript, load_module);

}  // namespace rwne
