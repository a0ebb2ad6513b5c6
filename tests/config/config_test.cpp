#include <fmt/ranges.h>

#include "helpers.h"
#include "rwne/config/describe.h"
#include "rwne/store/read_config.h"
#include "rwne/support/files.h"

namespace rwne {

TEST(Config, DefaultsAreThePapers) {
  const Config config;
  EXPECT_EQ(std::tuple(config.walk.alpha, config.walk.k, config.loss.gamma, config.loss.lambda, config.model.dim,
                       config.optimizer.lr),
            std::tuple(0.3, 10, 10, 1, 128, 0.025));
  EXPECT_NO_THROW(config.validate());
}

TEST(Config, AValueIsJsonOrElseText) {
  const Config config =
      config_with({"walk.type=dropout", "walk.beta=[1, 0.5]", "graph.path=2024", "graph.source=2",
                   "graph.labels=\"a b\"", "graph.directed=true", "train.epochs=1e3", "graph.separator=,"});
  EXPECT_THAT(config.walk.beta, ElementsAre(1, 0.5));
  EXPECT_EQ(std::tuple(config.graph.path, config.graph.source, config.graph.labels, config.graph.separator),
            std::tuple("2024", "2", "a b", ","));
  EXPECT_EQ(config.graph.directed, true);
  EXPECT_EQ(config.train.epochs, 1000);
}

TEST(Config, ANumberMayStartWithItsPoint) {
  const Config config = config_with({"optimizer.lr=.01", "negatives.degree_power=-.5", "walk.beta=[1,.5, .25]",
                                     "graph.path=.5", "graph.labels=\"./a.b\"", "graph.decimal=."});
  EXPECT_EQ(std::tuple(config.optimizer.lr, config.negatives.degree_power), std::tuple(0.01, -0.5));
  EXPECT_THAT(config.walk.beta, ElementsAre(1, 0.5, 0.25));
  EXPECT_EQ(std::tuple(config.graph.path, config.graph.labels, config.graph.decimal), std::tuple(".5", "./a.b", "."));
}

TEST(Config, RefusalsSayWhatToDo) {
  for (const auto& [setting, advice] :
       std::vector<std::pair<std::string, std::string>>{{"walk.alpah=1", "did you mean walk.alpha"},
                                                        {"epochs=1", "did you mean train.epochs"},
                                                        {"remarks=1", "'remarks'; `rwne options` lists"},
                                                        {"train.lr=1", "did you mean optimizer.lr"},
                                                        {"walk.alpha=1.5", "[0, 1]"},
                                                        {"walk.k=2.5", "whole number"},
                                                        {"walk.k=1e30", "[1, 10000]"},
                                                        {"walk.type=levy", "rwr, uniform"},
                                                        {"train.threads=0", "auto"},
                                                        {"walk.alpha", "KEY=VALUE"},
                                                        {"walk.type=dropout", "walk.beta"},
                                                        {"train.freeze=true", "--init"}}) {
    EXPECT_THAT(message_of([&, &given = setting] { config_with({given}).validate(); }), HasSubstr(advice));
  }
}

TEST(ConfigFile, ReadsMarksAndCommentsAndFindsPaths) {
  const Scratch scratch;
  write_file(scratch / "c/edges", "");
  write_file(scratch / "data/edges", "");
  write_file(scratch / "data/labels", "");
  write_file(scratch / "c/c.json",
             "\xEF\xBB\xBF{ // why\n\"graph\": {\"path\": \"edges\", /* and */ \"labels\": \"labels\"}}");
  const Config config = read_config(scratch / "c/c.json", scratch / "data");
  EXPECT_EQ(config.graph.path, scratch / "c/edges");
  EXPECT_EQ(config.graph.labels, scratch / "data/labels");
}

TEST(ConfigFile, ErrorsNameTheLine) {
  const Scratch scratch;
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"{\n\"walk\": {\n\"kk\": 1}}", "c.json:3: unknown key 'walk.kk'"},
           {"{\n\"walk\": 3}", "c.json:2: walk is a section"},
           {"{\n\n,}", "c.json:3: not valid JSON"},
           {R"({"walk": {"k": 1, "k": 2}})", "twice"},
           {R"({"version": 2})", "newer rwne"},
           {std::string(100'000, '['), "nested deeper"},
           {"[]", "JSON object"},
           {fmt::format("[{}]", fmt::join(Settings(20'000, "{}"), ",")), "limit of 10000"}}) {
    write_file(scratch / "c.json", text);
    EXPECT_THAT(message_of([&] { read_config(scratch / "c.json"); }), HasSubstr(words));
  }
}

TEST(ConfigFile, SavedFormReadsBack) {
  const Json saved =
      config_to_json(config_with({"train.threads=3", "graph.weighted=false", "model.predictor_hidden=[4,5]"}));
  Config config;
  apply_config(config, saved, {});
  EXPECT_EQ(config_to_json(config), saved);
  EXPECT_EQ(config.train.threads, 3);
}

TEST(Options, GeneratedFilesAreCurrent) {
  EXPECT_EQ(content_of(kSource / "configs/schema.json"), dump_json(config_schema(), 2) + "\n")
      << "./run options --schema > configs/schema.json";
  EXPECT_EQ(content_of(kSource / "docs/options.md"), options_markdown()) << "./run options > docs/options.md";
}

}  // namespace rwne
