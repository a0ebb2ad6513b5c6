// The model is a LabelEncoder, which turns names into rows, a check, and a Gather. An unknown name maps past the last
// row. The field numbers are those of onnx.proto.

#include "rwne/vectors/onnx.h"

#include <fcntl.h>

#include <cstring>

#include "rwne/support/files.h"
#include "rwne/support/limits.h"
#include "rwne/vectors/directed_score.h"
#include "rwne/vectors/protobuf.h"

namespace rwne {
namespace {

namespace pb = protobuf;

enum ModelField { kIrVersion = 1, kProducer = 2, kModelVersion = 5, kModelGraph = 7, kOpset = 8 };
enum GraphField { kGraphNode = 1, kGraphName = 2, kInitializer = 5, kGraphInput = 11, kGraphOutput = 12 };
enum NodeField { kNodeInput = 1, kNodeOutput = 2, kNodeName = 3, kOperator = 4, kAttribute = 5, kDomain = 7 };
enum AttributeField {
  kAttributeName = 1,
  kOneInt = 3,
  kOneTensor = 5,
  kOneGraph = 6,
  kInts = 8,
  kStrings = 9,
  kAttributeType = 20
};
enum AttributeType { kIntType = 2, kTensorType = 4, kGraphType = 5, kIntsType = 7, kStringsType = 8 };
enum TypeField { kTypeOfTensor = 1, kOptionalType = 9 };
enum TensorField {
  kDims = 1,
  kDataType = 2,
  kStringData = 6,
  kInt64Data = 7,
  kTensorName = 8,
  kRawData = 9,
  kExternalData = 13,
  kDataLocation = 14
};
enum ElementType { kFloatElement = 1, kInt64Element = 7, kStringElement = 8 };

// Optional inputs came with a later version of ONNX, so only a model that has them asks for that.
std::string model_opening(bool has_options) {
  return pb::number(kIrVersion, has_options ? 8 : 7) + pb::bytes(kProducer, "rwne");
}

// A tensor of [n], or of [n, columns].
std::string tensor_type(ElementType type, std::size_t columns = 0, std::string_view n = "n") {
  std::string shape = pb::bytes(1, pb::bytes(2, n));
  if (columns > 0) shape += pb::bytes(1, pb::number(1, columns));
  return pb::bytes(kTypeOfTensor, pb::number(1, type) + pb::bytes(2, shape));
}

std::string value_info(std::string_view name, const std::string& type) {
  return pb::bytes(1, name) + pb::bytes(2, type);
}

// `rest` is its further fields.
std::string graph_node(std::string_view operation, std::initializer_list<std::string_view> inputs,
                       std::string_view output, const std::string& rest = "") {
  std::string node;
  for (const std::string_view input : inputs) node += pb::bytes(kNodeInput, input);
  return pb::bytes(kGraphNode, node + pb::bytes(kNodeOutput, output) + pb::bytes(kOperator, operation) + rest);
}

std::string attribute(std::string_view name, AttributeType type, const std::string& value) {
  return pb::bytes(kAttribute, pb::bytes(kAttributeName, name) + pb::number(kAttributeType, type) + value);
}

std::string encoder_node(const auto& names, std::string_view input, std::string_view output) {
  std::string keys;
  std::string rows;
  for (std::size_t row = 0; row < names.size(); ++row) {
    keys += pb::bytes(kStrings, names[row]);
    rows += pb::number(kInts, row);
  }
  return graph_node("LabelEncoder", {input}, output,
                    pb::bytes(kDomain, "ai.onnx.ml") + attribute("keys_strings", kStringsType, keys) +
                        attribute("values_int64s", kIntsType, rows) +
                        attribute("default_int64", kIntType, pb::number(kOneInt, names.size())));
}

// Of one value.
std::string constant_node(std::string_view output, ElementType type, const std::string& value) {
  const std::string tensor = pb::number(kDims, 1) + pb::number(kDataType, type) + value;
  return graph_node("Constant", {}, output, attribute("value", kTensorType, pb::bytes(kOneTensor, tensor)));
}

// Gather refuses an index out of bounds on the CPU, but gives zeros on a GPU. Text never goes to a GPU, so the check
// gathers from a list of one text. Its result is added to the rows, so that no optimizer takes it out.
// The nodes turn `input` into the rows `known_rows`, where each name that they add ends with `tag`.
std::string rows_of(const auto& names, std::string_view input, const std::string& tag = "") {
  const auto own = [&](const char* name) { return name + tag; };
  return encoder_node(names, input, own("rows")) +
         constant_node(own("row_count"), kInt64Element, pb::number(kInt64Data, names.size())) +
         graph_node("Div", {own("rows"), own("row_count")}, own("is_unknown")) +
         constant_node(own("zero_as_text"), kStringElement, pb::bytes(kStringData, "0")) +
         graph_node("Gather", {own("zero_as_text"), own("is_unknown")}, own("zeros_as_text"),
                    pb::bytes(kNodeName, own("look up; an index out of bounds is an unknown name"))) +
         graph_node("Cast", {own("zeros_as_text")}, own("zeros"),
                    attribute("to", kIntType, pb::number(kOneInt, kInt64Element))) +
         graph_node("Add", {own("rows"), own("zeros")}, own("known_rows"));
}

// Declares an input of text that may be left out. The nodes give it, or else `usual`, as "given NAME".
std::string optional_input(const std::string& name, std::string_view usual) {
  const auto branch = [&](const std::string& side, const std::string& node) {
    const std::string result = value_info(side + name, tensor_type(kStringElement, 0, side + name));
    return attribute(side + "_branch", kGraphType,
                     pb::bytes(kOneGraph, node + pb::bytes(kGraphName, side + name) + pb::bytes(kGraphOutput, result)));
  };
  const std::string type = pb::bytes(kOptionalType, pb::bytes(1, tensor_type(kStringElement, 0, name)));
  return pb::bytes(kGraphInput, value_info(name, type)) + graph_node("OptionalHasElement", {name}, "has " + name) +
         graph_node("If", {"has " + name}, "given " + name,
                    branch("then", graph_node("OptionalGetElement", {name}, "then" + name)) +
                        branch("else", constant_node("else" + name, kStringElement, pb::bytes(kStringData, usual))));
}

std::string scoring_nodes(const Names& names, const PlainOperators& operators) {
  std::string swap = pb::number(kDims, operators.swap.size()) + pb::number(kDataType, kInt64Element);
  for (const std::int64_t column : operators.swap) swap += pb::number(kInt64Data, static_cast<std::uint64_t>(column));
  return optional_input("targets", names[0]) + optional_input("relations", "") +
         rows_of(names, "given targets", " of targets") +
         rows_of(operators.relations, "given relations", " of relations") +
         graph_node("Constant", {}, "swap", attribute("value", kTensorType, pb::bytes(kOneTensor, swap))) +
         constant_node("last_axis", kInt64Element, pb::number(kInt64Data, 1)) +
         graph_node("Gather", {"askers", "known_rows"}, "asking") +
         graph_node("Gather", {"asking", "swap"}, "swapped", attribute("axis", kIntType, pb::number(kOneInt, 1))) +
         graph_node("Gather", {"straight", "known_rows of relations"}, "own_straight") +
         graph_node("Gather", {"crossed", "known_rows of relations"}, "own_crossed") +
         graph_node("Gather", {"ends", "known_rows of targets"}, "own_ends") +
         graph_node("Mul", {"asking", "own_straight"}, "straight_part") +
         graph_node("Mul", {"swapped", "own_crossed"}, "crossed_part") +
         graph_node("Add", {"straight_part", "crossed_part"}, "turned") +
         graph_node("Mul", {"turned", "own_ends"}, "products") +
         graph_node("ReduceSum", {"products", "last_axis"}, "scores",
                    attribute("keepdims", kIntType, pb::number(kOneInt, 0))) +
         pb::bytes(kGraphOutput, value_info("scores", tensor_type(kFloatElement, 0, "pairs")));
}

struct OnnxTable {
  std::string_view name;
  std::size_t rows, columns;
  const float* values = nullptr;  // Null for the vectors, which come a block at a time.

  std::uint64_t bytes() const { return rows * columns * sizeof(float); }
  // All of its initializer that comes before its numbers. With a `data_file`, they lie there, from `offset` on.
  std::string opening(const std::string& data_file, std::uint64_t offset, bool is_alone) const {
    const auto entry = [](std::string_view key, const std::string& value) {
      return pb::bytes(kExternalData, pb::bytes(1, key) + pb::bytes(2, value));
    };
    std::string tensor = pb::number(kDims, rows) + pb::number(kDims, columns) + pb::number(kDataType, kFloatElement) +
                         pb::bytes(kTensorName, name);
    if (data_file.empty()) tensor += pb::opening(kRawData, bytes());
    if (!data_file.empty()) {
      const std::string place = entry("offset", std::to_string(offset)) + entry("length", std::to_string(bytes()));
      tensor += entry("location", data_file) + (is_alone ? "" : place) + pb::number(kDataLocation, 1);
    }
    return pb::opening(kInitializer, tensor.size() + (data_file.empty() ? bytes() : 0)) + tensor;
  }
};

OnnxTable table_of(std::string_view name, const Matrix& values) {
  return {name, values.rows(), values.columns(), values[0]};
}

pb::Field first_field(std::string_view message, std::uint64_t field, std::size_t index = 0) {
  const std::vector<pb::Field> found = pb::fields(message, field);
  if (index >= found.size()) throw ContentError("this is not an ONNX file that rwne exported; export it again");
  return found[index];
}

}  // namespace

std::vector<std::filesystem::path> export_onnx(const VectorSource& vectors, const std::filesystem::path& path,
                                               std::uint64_t most_bytes, const Predictor* predictor) {
  std::string graph = rows_of(vectors.names, "names") + graph_node("Gather", {"table", "known_rows"}, "vectors") +
                      pb::bytes(kGraphName, "node_vectors") +
                      pb::bytes(kGraphInput, value_info("names", tensor_type(kStringElement))) +
                      pb::bytes(kGraphOutput, value_info("vectors", tensor_type(kFloatElement, vectors.dim)));
  std::vector<OnnxTable> tables{{"table", vectors.names.size(), vectors.dim}};  // read_onnx() takes the first.
  std::optional<PlainOperators> operators;
  if (predictor != nullptr) {
    graph += scoring_nodes(vectors.names, operators.emplace(*predictor));
    tables.insert(tables.end(), {table_of("askers", predictor->askers), table_of("ends", predictor->ends),
                                 table_of("straight", operators->straight), table_of("crossed", operators->crossed)});
  }
  if (graph.size() > kMostOnnxBytes)
    throw InputError("the names alone are past the 2 GB that an ONNX file can hold; export npy");
  std::uint64_t table_bytes = 0;
  for (const OnnxTable& table : tables) table_bytes += table.bytes();
  const bool is_external = graph.size() + table_bytes > most_bytes;
  if (is_external && is_stream(path))
    throw InputError("past 2 GB the vectors go to a second file; give --output a file name");
  const std::filesystem::path data_path = path.string() + ".data";

  std::vector<std::string> openings;
  std::uint64_t graph_bytes = graph.size() + (is_external ? 0 : table_bytes);
  std::uint64_t offset = 0;
  for (const OnnxTable& table : tables) {
    openings.push_back(table.opening(is_external ? data_path.filename().string() : "", offset, tables.size() == 1));
    graph_bytes += openings.back().size();
    offset += table.bytes();
  }

  AtomicFile file(path);
  std::optional<AtomicFile> data;
  if (is_external) data.emplace(data_path);
  file.write(model_opening(operators.has_value()) + pb::number(kModelVersion, kOnnxFormat) +
             pb::bytes(kOpset, pb::bytes(1, "") + pb::number(2, operators ? 15 : 13)) +
             pb::bytes(kOpset, pb::bytes(1, "ai.onnx.ml") + pb::number(2, 2)) + pb::opening(kModelGraph, graph_bytes));
  file.write(graph);
  AtomicFile& numbers = data ? *data : file;
  file.write(openings[0]);
  vectors.for_each([&](std::size_t /*row*/, std::span<const float> values) { numbers.write(raw_bytes(values)); });
  for (std::size_t i = 1; i < tables.size(); ++i) {
    file.write(openings[i]);
    numbers.write(raw_bytes({tables[i].values, tables[i].rows * tables[i].columns}));
  }
  file.finish();
  if (data) data->commit();
  file.commit();
  return is_external ? std::vector{path, data_path} : std::vector{path};
}

bool is_onnx_export(std::string_view start) {
  return start.starts_with(model_opening(false)) || start.starts_with(model_opening(true));
}

Vectors read_onnx(ByteSource bytes) try {
  const std::string model = bytes.read_all();
  if (first_field(model, kModelVersion).number > kOnnxFormat)
    throw ContentError("a newer release exported this; use a newer rwne");
  const std::string_view graph = first_field(model, kModelGraph).bytes;
  Vectors vectors;
  for (const pb::Field& name :
       pb::fields(first_field(first_field(graph, kGraphNode).bytes, kAttribute).bytes, kStrings))
    vectors.names.add(name.bytes);
  const std::string_view tensor = first_field(graph, kInitializer).bytes;
  const std::uint64_t dim = std::min<std::uint64_t>(first_field(tensor, kDims, 1).number, limits::kDimensions + 1);
  const std::vector<pb::Field> raw = pb::fields(tensor, kRawData);
  std::optional<File> data;
  if (raw.empty()) {
    const std::filesystem::path location = first_field(first_field(tensor, kExternalData).bytes, 2).bytes;
    data.emplace(std::filesystem::path(bytes.name()).parent_path() / location.filename(), O_RDONLY);
  }
  std::uint64_t size = data ? data->size() : raw[0].bytes.size();
  if (data && pb::fields(graph, kInitializer).size() > 1)  // Further tables follow.
    size = std::min(size, vectors.names.size() * dim * sizeof(float));
  if (size == 0 || size != vectors.names.size() * dim * sizeof(float))
    throw ContentError("the vectors do not fit the names; export it again");
  vectors.values = Matrix(vectors.names.size(), dim);
  if (data) data->read_at(0, {reinterpret_cast<char*>(vectors.values[0]), size});
  if (!data) std::memcpy(vectors.values[0], raw[0].bytes.data(), size);
  return vectors;
} catch (const ContentError& error) {
  fail_at(bytes.name(), 0, error.what());
}

}  // namespace rwne
