// The model is a LabelEncoder, which turns names into rows, a check, and a Gather. An unknown name maps past the last
// row. The field numbers are those of onnx.proto.

#include "rwne/vectors/onnx.h"

#include <fcntl.h>

#include <cstring>

#include "rwne/support/files.h"
#include "rwne/support/limits.h"
#include "rwne/vectors/protobuf.h"

namespace rwne {
namespace {

namespace pb = protobuf;

enum ModelField { kIrVersion = 1, kProducer = 2, kModelVersion = 5, kModelGraph = 7, kOpset = 8 };
enum GraphField { kGraphNode = 1, kGraphName = 2, kInitializer = 5, kGraphInput = 11, kGraphOutput = 12 };
enum NodeField { kNodeInput = 1, kNodeOutput = 2, kNodeName = 3, kOperator = 4, kAttribute = 5, kDomain = 7 };
enum AttributeField { kAttributeName = 1, kOneInt = 3, kOneTensor = 5, kInts = 8, kStrings = 9, kAttributeType = 20 };
enum AttributeType { kIntType = 2, kTensorType = 4, kIntsType = 7, kStringsType = 8 };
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

std::string model_opening() { return pb::number(kIrVersion, 7) + pb::bytes(kProducer, "rwne"); }

// A tensor of [n], or of [n, columns].
std::string value_info(std::string_view name, ElementType type, std::size_t columns = 0) {
  std::string shape = pb::bytes(1, pb::bytes(2, "n"));
  if (columns > 0) shape += pb::bytes(1, pb::number(1, columns));
  return pb::bytes(1, name) + pb::bytes(2, pb::bytes(1, pb::number(1, type) + pb::bytes(2, shape)));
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

std::string encoder_node(const Names& names) {
  std::string keys;
  std::string rows;
  for (std::size_t row = 0; row < names.size(); ++row) {
    keys += pb::bytes(kStrings, names[row]);
    rows += pb::number(kInts, row);
  }
  return graph_node("LabelEncoder", {"names"}, "rows",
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
std::string checking_nodes(std::size_t rows) {
  return constant_node("row_count", kInt64Element, pb::number(kInt64Data, rows)) +
         graph_node("Div", {"rows", "row_count"}, "is_unknown") +
         constant_node("zero_as_text", kStringElement, pb::bytes(kStringData, "0")) +
         graph_node("Gather", {"zero_as_text", "is_unknown"}, "zeros_as_text",
                    pb::bytes(kNodeName, "look up; an index out of bounds is an unknown name")) +
         graph_node("Cast", {"zeros_as_text"}, "zeros", attribute("to", kIntType, pb::number(kOneInt, kInt64Element))) +
         graph_node("Add", {"rows", "zeros"}, "known_rows");
}

pb::Field first_field(std::string_view message, std::uint64_t field, std::size_t index = 0) {
  const std::vector<pb::Field> found = pb::fields(message, field);
  if (index >= found.size()) throw ContentError("this is not an ONNX file that rwne exported; export it again");
  return found[index];
}

}  // namespace

std::vector<std::filesystem::path> export_onnx(const VectorSource& vectors, const std::filesystem::path& path,
                                               std::uint64_t most_bytes) {
  const std::string graph = encoder_node(vectors.names) + checking_nodes(vectors.names.size()) +
                            graph_node("Gather", {"table", "known_rows"}, "vectors") +
                            pb::bytes(kGraphName, "node_vectors") +
                            pb::bytes(kGraphInput, value_info("names", kStringElement)) +
                            pb::bytes(kGraphOutput, value_info("vectors", kFloatElement, vectors.dim));
  if (graph.size() > 2'000'000'000)
    throw InputError("the names alone are past the 2 GB that an ONNX file can hold; export npy");
  const std::uint64_t table_bytes = vectors.names.size() * vectors.dim * sizeof(float);
  const bool is_external = graph.size() + table_bytes > most_bytes;
  if (is_external && is_stream(path))
    throw InputError("past 2 GB the vectors go to a second file; give --output a file name");
  const std::filesystem::path data_path = path.string() + ".data";

  std::string tensor = pb::number(kDims, vectors.names.size()) + pb::number(kDims, vectors.dim) +
                       pb::number(kDataType, kFloatElement) + pb::bytes(kTensorName, "table");
  if (is_external) {
    tensor += pb::bytes(kExternalData, pb::bytes(1, "location") + pb::bytes(2, data_path.filename().string())) +
              pb::number(kDataLocation, 1);
  } else {
    tensor += pb::opening(kRawData, table_bytes);
  }
  const std::uint64_t streamed = is_external ? 0 : table_bytes;
  tensor = pb::opening(kInitializer, tensor.size() + streamed) + tensor;

  AtomicFile file(path);
  std::optional<AtomicFile> data;
  if (is_external) data.emplace(data_path);
  file.write(model_opening() + pb::number(kModelVersion, kOnnxFormat) +
             pb::bytes(kOpset, pb::bytes(1, "") + pb::number(2, 13)) +
             pb::bytes(kOpset, pb::bytes(1, "ai.onnx.ml") + pb::number(2, 2)) +
             pb::opening(kModelGraph, graph.size() + tensor.size() + streamed));
  file.write(graph);
  file.write(tensor);
  AtomicFile& table = data ? *data : file;
  vectors.for_each([&](std::size_t /*row*/, std::span<const float> values) { table.write(raw_bytes(values)); });
  file.finish();
  if (data) data->commit();
  file.commit();
  return is_external ? std::vector{path, data_path} : std::vector{path};
}

bool is_onnx_export(std::string_view start) { return start.starts_with(model_opening()); }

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
  const std::uint64_t size = data ? data->size() : raw[0].bytes.size();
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
