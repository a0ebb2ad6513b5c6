#include "rwne/plan/exchanges.h"

#include "helpers.h"
#include "rwne/plan/settle.h"

namespace rwne {

TEST(Exchanges, AreRareWhereFewStepsLeaveARank) {
  const Graph graph = read_string("a b 3\nb c 1\nc d 4\n").graph;
  EXPECT_DOUBLE_EQ(leaving_chances(graph, {0, 2}), 1.0 / 4);
  EXPECT_DOUBLE_EQ(leaving_chances(graph, {1, 2}), 1.0 / 5);
  const Config by_graph = config_with({"distributed.exchange_every=auto"});
  EXPECT_EQ(steps_per_exchange(by_graph, 0), 16U);
  EXPECT_EQ(steps_per_exchange(by_graph, 0.24), 4U);
  EXPECT_EQ(steps_per_exchange(by_graph, 0.7), 1U);
}

TEST(Exchanges, AreInEveryStepWhereTheSettingsNeedThat) {
  const auto allows = [](Settings settings) {
    settings.emplace_back("distributed.exchange_every=auto");
    return allows_local_steps(config_with(settings), 2);
  };
  EXPECT_TRUE(allows({"train.order=community"}));
  EXPECT_FALSE(allows({"train.order=file"}));
  EXPECT_FALSE(allows({"train.order=community", "model.predictor_hidden=[4]"}));
  EXPECT_THROW(config_with({"train.order=file", "distributed.exchange_every=2"}).validate(), InputError);
}

// The key is new to such a run, and the preset that it is repeated with has it at auto.
TEST(Exchanges, ARunOfAnEarlierReleaseGoesOnMeetingInEveryStep) {
  const Config stored = config_with({"train.order=community"});
  const Config repeated = config_with({"train.order=community", "distributed.exchange_every=auto"});
  EXPECT_FALSE(allows_local_steps(with_choices_of(stored, repeated), 2));
}

}  // namespace rwne
