#include "small_graphs.h"

namespace rwne {

TEST(Similar, GivesWorkedCosinesAndBreaksTiesByRow) {
  const Vectors vectors = vectors_of(
      {{"far", {-2, 0}}, {"a", {3, 0}}, {"b", {24, 32}}, {"twin", {3, 4}}, {"zero", {0, 0}}, {"near", {4, 3}}});
  const Answerer answerer = Answerer::borrowing(vectors);
  const auto is = [](NodeId row, float cosine) { return testing::Pair(row, testing::FloatEq(cosine)); };
  EXPECT_THAT(pairs_of(answerer.similar("a")), ElementsAre(is(5, 0.8), is(2, 0.6), is(3, 0.6), is(4, 0), is(0, -1)));
  EXPECT_THAT(pairs_of(answerer.similar("a", {1, {{3, 0, 2}}})), ElementsAre(is(2, 0.6)));
  const Vectors equal = blobs(200, 1, 0);
  const std::vector<NodeId> rows = all_rows(200);
  EXPECT_THAT(names_in(Answerer::borrowing(equal).similar("0", {2, {{rows.rbegin(), rows.rend()}}}), equal.names),
              ElementsAre("1", "2"));
  EXPECT_THROW(answerer.similar(std::array<NodeId, 1>{6}, {}, nullptr), UnknownNode);
}

TEST(Similar, ANodeGetsTheSameListAloneAndWithOthers) {
  const Vectors vectors = blobs(1200, 20, 1, 21);
  std::vector<Pairs> together;
  find_similar(vectors, all_rows(1200), {10, {}, false, 2}, append_to(together));
  for (NodeId row = 0; row < 1200; row += 7)
    ASSERT_EQ(pairs_of(Answerer::borrowing(vectors).similar(std::to_string(row))), together[row]);
}

// Seven in ten rows are copies of 300 others, and half of those differ from their original by rounding.
Vectors mostly_equal_vectors(std::size_t count) {
  Vectors vectors = blobs(count, 100, 0.7);
  for (std::size_t row = 300; row < count; ++row) {
    if (row % 10 >= 7) continue;
    const double place = Random(3, Stream::kInit).fork(row).unit();
    std::copy_n(vectors.values[static_cast<std::size_t>(300 * place * place * place)], 16, vectors.values[row]);
    if (row % 2 == 1) vectors.values[row][row % 16] *= 1.0001F;
  }
  return vectors;
}

TEST(Similar, TheIndexIsRightAmongEqualVectorsAndTheSameAtAnyThreadCount) {
  constexpr std::size_t kCount = 42'000;
  const Vectors vectors = mostly_equal_vectors(kCount);
  Listener listener;
  std::vector<Pairs> found;
  std::vector<Pairs> again;
  EXPECT_FALSE(find_similar(vectors, all_rows(kCount), {10, {}, false, 1}, append_to(found), listener.hooks));
  find_similar(vectors, all_rows(kCount), {10, {}, false, 3}, append_to(again));
  EXPECT_TRUE(found == again);
  EXPECT_THAT(listener.heard, HasSubstr("an index"));

  Listener when_exact;
  const AnswerSink stop = [](NodeId /*query*/, std::span<const Answer> /*answers*/) { throw Error("enough"); };
  EXPECT_THROW(find_similar(vectors, all_rows(kCount), {10, {}, true}, stop, when_exact.hooks), Error);
  EXPECT_EQ(when_exact.heard, "");

  int as_near = 0;
  for (NodeId row = 0; row < kCount; row += kCount / 200 + 1) {
    const float tenth = most_similar(vectors, row, 10).back().cosine;
    ASSERT_EQ(found[row].size(), 10);
    for (const auto& [other, cosine] : found[row]) as_near += other != row && cosine >= tenth - 1e-6 ? 1 : 0;
  }
  EXPECT_GE(as_near, 0.97 * 2000);
}

TEST(Similar, TheIndexProbesAsFarAsTheVectorsNeed) {
  const Vectors vectors = blobs(8000, 1, 100, 10);  // No groups, so that a few probes miss many.
  ThreadPool pool(2);
  const NeighbourSearch search(vectors.values.view(), all_rows(8000), 0, NeighbourSearch::Method::kIndex, pool, {});
  ASSERT_FALSE(search.is_exact());
  const AnswerLists found = search.search(all_rows(200), 10);
  int as_near = 0;
  for (NodeId row = 0; row < 200; ++row) {
    const float tenth = most_similar(vectors, row, 10).back().cosine;
    for (const Answer answer : found[row]) as_near += answer.score >= tenth ? 1 : 0;
  }
  EXPECT_GE(as_near, 0.97 * 2000);
  EXPECT_EQ(search.search(all_rows(1), 7000)[0].size(), 7000) << "a list longer than its probes is still full";
}

TEST(Similar, AnExactSearchInPlaceOfTheIndexSaysWhy) {
  ThreadPool pool(2);
  Listener listener;
  const Vectors noise = blobs(2000, 1, 100, 64);
  EXPECT_TRUE(
      NeighbourSearch(noise.values.view(), all_rows(2000), 0, NeighbourSearch::Method::kIndex, pool, listener.hooks)
          .is_exact());
  EXPECT_THAT(listener.heard, HasSubstr("form no groups"));

  const Matrix many(50'000, 2);
  const NeighbourSearch search(many.view(), all_rows(50'000));
  EXPECT_TRUE(search.fitted_to(all_rows(50'000), 201, pool, listener.hooks).is_exact());
  EXPECT_THAT(listener.heard, HasSubstr("lists of over 200"));
}

}  // namespace rwne
