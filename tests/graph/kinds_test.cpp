#include "rwne/graph/kinds.h"

#include "helpers.h"

namespace rwne {

Names names_from(std::initializer_list<std::string_view> list) {
  Names names;
  for (const std::string_view name : list) names.add(name);
  return names;
}

TEST(Kinds, PrefixesCountOnlyIfEveryNameHasOne) {
  const Kinds kinds = kinds_by_prefix(names_from({"film:1", "actor:a:b", "film:2"}));
  EXPECT_EQ(kinds.members(kinds.named("Film")), (std::vector<NodeId>{0, 2}));
  EXPECT_EQ(kinds.plain_id(1, "actor:a:b"), "a:b");
  EXPECT_FALSE(kinds_by_prefix(names_from({"film:1", "2"})).exist());
}

TEST(Kinds, ANameComesBeforeAPlainIdAndAPreferredKindBeforeTheOthers) {
  const Names names = names_from({"film:1", "actor:1", "actor:2", "actor:film:1"});
  const Kinds kinds = kinds_by_prefix(names);
  EXPECT_EQ(node_called("film:1", names, kinds, 1), 0);
  EXPECT_EQ(node_called("2", names, kinds, 0), 2);
  EXPECT_EQ(node_called("1", names, kinds, 1), 1);
  EXPECT_THAT(message_of([&] { node_called("1", names, kinds); }), HasSubstr("'film:1' or 'actor:1'"));
}

}  // namespace rwne
