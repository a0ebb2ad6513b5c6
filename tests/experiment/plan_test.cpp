#include "rwne/experiment/plan.h"

#include "helpers.h"
#include "rwne/store/read_config.h"
#include "rwne/support/files.h"

namespace rwne {
namespace {

std::vector<std::string> planned(const std::string& text) {
  const Scratch scratch;
  write_file(scratch / "e.json", text);
  std::vector<std::string> runs;
  for (const PlannedRun& run : read_plan(scratch / "e.json").runs) runs.push_back(describe_run(run));
  return runs;
}

}  // namespace

TEST(Plan, AGridHasEveryCombinationAndVaryHasTheBaseOnce) {
  EXPECT_THAT(planned(R"({"grid": {"walk.k": [1, 2], "model.dim": [4]}, "seeds": [5, 6]})"),
              ElementsAre("walk.k=1 model.dim=4 seed=5", "walk.k=1 model.dim=4 seed=6", "walk.k=2 model.dim=4 seed=5",
                          "walk.k=2 model.dim=4 seed=6"));
  EXPECT_THAT(
      planned(R"({"base": {"walk": {"k": 2}}, "vary": {"walk.k": [1, 2], "model.dim": [4, 128]}})"),
      ElementsAre("walk.k=1 model.dim=128 seed=1", "walk.k=2 model.dim=128 seed=1", "walk.k=2 model.dim=4 seed=1"));
}

TEST(Plan, ABadCombinationIsNamed) {
  EXPECT_THAT(message_of([] { planned(R"({"grid": {"loss.gamma": [1, 0], "loss.lambda": [1, 0]}})"); }),
              HasSubstr("with loss.gamma=0 loss.lambda=0:"));
  EXPECT_THAT(message_of([] { planned(R"({"grid": {"walk.kk": [1]}})"); }), HasSubstr("did you mean walk.k"));
  EXPECT_THAT(message_of([] { planned(R"({"grid": {"walk.k": 1}})"); }), HasSubstr("needs a list"));
  EXPECT_THAT(message_of([] { planned(R"({"seed": [1]})"); }), HasSubstr("unknown key 'seed'"));
}

TEST(Configs, EveryShippedOneIsValid) {
  int checked = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(kSource / "configs")) {
    const std::filesystem::path& path = entry.path();
    if (path.extension() != ".json" || path.filename() == "schema.json") continue;
    const auto check = [&] {
      path.parent_path().filename() == "experiments" ? void(read_plan(path)) : read_config(path).validate();
    };
    EXPECT_EQ(message_of(check), "nothing was thrown");
    ++checked;
  }
  EXPECT_GE(checked, 14);
}

}  // namespace rwne
