#include <fmt/ranges.h>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>
#include <zlib.h>

#include <map>

#include "input/edge_text.h"
#include "rwne/graph/changes/holdout.h"
#include "rwne/graph/shape.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

template <typename Property>
void check_property(const Property& property) {
  rc::detail::TestParams seeded;
  seeded.seed = 20210401;
  seeded.maxSuccess = 500;
  rc::detail::TestListenerAdapter quiet;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, seeded, quiet);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << report.str();
}

int pick(int count) { return *rc::gen::resize(100, rc::gen::inRange(0, count)); }

struct Sample {
  std::vector<std::string> names;
  std::map<std::pair<int, int>, double> edges;
  bool directed = false;

  Graph graph() const {
    GraphBuilder builder(directed);
    for (const auto& [ends, weight] : edges) builder.add_edge(names[ends.first], names[ends.second], weight);
    return builder.build();
  }
};

// A path through all nodes, so that none is isolated, and some more edges.
Sample any_sample(bool numbered) {
  static const std::vector<std::string> kStems{"n", "00", "K\u00f6ln ", "a,b;", "x|y", "O'N", "1e"};
  Sample sample;
  sample.directed = pick(2) == 1;
  const int nodes = 2 + pick(9);
  for (int i = 0; i < nodes; ++i)
    sample.names.push_back((numbered ? "" : kStems[pick(std::ssize(kStems))]) + std::to_string(i + 1));
  for (int i = 1; i < nodes; ++i) sample.edges[{i, i - 1}] = 0.5 * (1 + pick(8));
  for (int extra = pick(10); extra > 0; --extra) {
    const int a = 1 + pick(nodes - 1);
    sample.edges[{a, pick(a)}] = 0.5 * (1 + pick(8));
  }
  return sample;
}

std::string gzipped(std::string text) {
  std::string packed(compressBound(text.size()) + 32, '\0');
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

// With any line end, encoding and packing. The text's characters are below U+0100.
std::string saved_somehow(const std::string& text) {
  const std::string lines = fmt::format("{}", fmt::join(split(text, '\n'), std::array{"\n", "\r\n", "\r"}[pick(3)]));
  const int encoding = pick(4);
  std::string bytes = std::array{"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}[encoding];
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const char byte = encoding >= 2 && lines[i] == '\xC3' ? static_cast<char>(lines[++i] + 0x40) : lines[i];
    bytes += encoding == 2 ? std::string{byte, '\0'} : encoding == 3 ? std::string{'\0', byte} : std::string{byte};
  }
  return pick(3) == 0 ? gzipped(bytes) : bytes;
}

std::string as_table(const Sample& sample) {
  const std::string separator = std::array{",", ";", "\t", " ", "|", "    ", ", "}[pick(7)];
  const bool header = pick(2) == 1;
  const bool reversed = header && pick(2) == 1;
  const int number_style = pick(separator[0] == ',' ? 2 : 3);
  std::string text = std::array{"", "# made by a test\n", "\n"}[pick(3)];
  const auto add_row = [&](std::vector<std::string> cells) {
    if (reversed) std::reverse(cells.begin(), cells.end());
    text += fmt::format("{}\n{}", fmt::join(cells, separator), pick(6) == 0 ? "\n" : "");
  };
  const auto cell = [&](int node) {
    return sample.names[node].find_first_of(" ,;|") != std::string::npos || pick(4) == 0
               ? double_quoted(sample.names[node])
               : sample.names[node];
  };
  if (header)
    add_row(std::vector<std::vector<std::string>>{
        {"Source", "Target", "Weight"}, {"FROM", "TO", "value"}, {"node_1", "node_2", "weight"}}[pick(3)]);
  for (const auto& [ends, weight] : sample.edges) {
    std::string number = number_style == 1 ? fmt::format("{:.1E}", weight) : fmt::format("{}", weight);
    if (number_style == 2) std::replace(number.begin(), number.end(), '.', ',');
    add_row({cell(ends.first), cell(ends.second), number});
  }
  return text;
}

// `node` takes a number and a name; `edge` takes two numbers, two names and a weight.
std::string as_format(const Sample& sample, std::string text, const char* node, const std::string& middle,
                      const char* edge, const char* end) {
  for (std::size_t i = 0; i < sample.names.size(); ++i) text += fmt::format(fmt::runtime(node), i + 1, sample.names[i]);
  text += middle;
  for (const auto& [ends, weight] : sample.edges) {
    text += fmt::format(fmt::runtime(edge), ends.first + 1, ends.second + 1, sample.names[ends.first],
                        sample.names[ends.second], weight);
  }
  return text + end;
}

}  // namespace

TEST(Property, ATableReadsBackInAnySpelling) {
  check_property([] {
    const Sample sample = any_sample(pick(4) == 0);
    const std::string text = as_table(sample);
    RC_LOG(text);
    RC_ASSERT(
        edge_text(read_string(saved_somehow(text), {sample.directed ? "graph.directed=true" : "graph.directed=auto"})
                      .graph) == edge_text(sample.graph()));
  });
}

TEST(Property, AGraphReadsBackInAnyFormat) {
  check_property([] {
    const int format = pick(6);
    const Sample s = any_sample(format < 2);
    const std::string type = s.directed ? "directed" : "undirected";
    const std::array texts{
        as_format(s,
                  fmt::format("%%MatrixMarket matrix coordinate real {0}\n{1} {1} {2}\n",
                              s.directed ? "general" : "symmetric", s.names.size(), s.edges.size()),
                  "", "", "{0} {1} {4}\n", ""),
        as_format(s, s.directed ? "% asym posweighted\n" : "% sym posweighted\n", "", "", "{0}\t{1} {4}\n", ""),
        as_format(s, fmt::format("*Vertices {}\n", s.names.size()), "{} \"{}\"\n", s.directed ? "*Arcs\n" : "*Edges\n",
                  "{0} {1} {4}\n", ""),
        as_format(s, fmt::format("graph\n[ directed {:d}\n", s.directed), "node [ id {} label \"{}\" ]\n", "",
                  "edge [ source {0} target {1} weight {4} ]\n", "]"),
        as_format(s, R"(<graphml><key id="k" for="edge" attr.name="weight"/><graph edgedefault=")" + type + "\">\n",
                  "<node id=\"{1}\"/>\n", "", R"(<edge source="{2}" target="{3}"><data key="k">{4}</data></edge>)",
                  "</graph></graphml>"),
        as_format(s, "<gexf><graph defaultedgetype=\"" + type + "\"><nodes>\n", "<node id=\"{1}\"/>\n",
                  "</nodes><edges>", R"(<edge source="{2}" target="{3}" weight="{4}"/>)", "</edges></graph></gexf>")};
    RC_LOG(texts[format]);
    RC_ASSERT(edge_text(read_string(saved_somehow(texts[format])).graph) == edge_text(s.graph()));
  });
}

TEST(Property, NoHeldOutEdgeIsInTheTrainingGraph) {
  int held = 0;
  check_property([&] {
    Sample sample = any_sample(true);
    if (sample.directed) sample.edges[{0, 1}] = 1;
    const Graph whole = sample.graph();
    Graph rest = whole;
    const std::vector<Edge> held_out = hold_out_edges(rest, 0.4, pick(100));
    RC_ASSERT(rest.edges() + held_out.size() == whole.edges());
    RC_ASSERT(rest.dead_ends() == whole.dead_ends());
    RC_ASSERT(measure_shape(rest).isolated_nodes == 0U);
    for (const Edge edge : held_out) {
      RC_ASSERT(whole.has_arc(edge.source, edge.target) && !rest.has_arc(edge.source, edge.target) &&
                (whole.directed || !rest.has_arc(edge.target, edge.source)));
      ++held;
    }
  });
  EXPECT_GT(held, 200);
}

TEST(Property, EscapingIsReversible) {
  check_property([] {
    const auto name = *rc::gen::container<std::string>(rc::gen::element('%', '2', '0', '5', ' ', '\n', 'x'));
    RC_ASSERT(percent_unescape(percent_escape(name, true)) == name);
    RC_ASSERT(percent_escape(name, true).find_first_of(" \n") == std::string::npos);
  });
}

}  // namespace rwne
