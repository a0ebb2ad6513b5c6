#include "rwne/support/borrowed.h"
#include "rwne/support/random.h"
#include "rwne/support/text.h"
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
  const IndexCells cells = cut_into_cells(vectors.values.view(), all_rows(8000), pool, {});
  const NeighbourSearch search =
      NeighbourSearch(vectors.values.view(), all_rows(8000)).through(borrowed(cells), cells.reach);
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

TEST(Similar, AnIndexOfSomeRowsFindsTheNearestOfThose) {
  const Vectors vectors = blobs(9000, 30, 1);
  const ConstRows table = vectors.values.view();
  ThreadPool pool(2);
  IndexCells cells = cut_into_cells(table, all_rows(6000), pool, {});
  const std::vector<NodeId> before = cells.of_row;
  place_in_cells(cells, table, all_rows(9000), pool, {});
  EXPECT_TRUE(std::equal(before.begin(), before.begin() + 6000, cells.of_row.begin()));
  std::vector<NodeId> some = all_rows(9000);
  std::erase_if(some, [](NodeId row) { return row % 7 < 4; });
  const NeighbourSearch exact(table, some);
  const NeighbourSearch indexed = exact.through(borrowed(cells), cells.reach);
  ASSERT_FALSE(indexed.is_exact());
  const AnswerLists wanted = exact.search(all_rows(100), 10), found = indexed.search(all_rows(100), 10);
  int shared = 0;
  for (NodeId row = 0; row < 100; ++row) {
    EXPECT_EQ(nodes_in(indexed.search(std::span(&row, 1), 10)[0]), nodes_in(found[row]));
    for (const Answer answer : found[row]) shared += contains(nodes_in(wanted[row]), answer.other) ? 1 : 0;
  }
  EXPECT_GE(shared, 970);
}

TEST(Answers, TheBestAreThoseThatASortPutsFirst) {
  Random random(1, Stream::kQuery);
  for (int turn = 0; turn < 300; ++turn) {
    std::vector<Answer> answers(random.below(600));
    const std::uint64_t levels = 1 + random.below(turn % 2 == 0 ? 5 : 5000);  // Few make many ties, also of 0 and −0.
    for (NodeId i = 0; i < answers.size(); ++i)
      answers[i] = {i * 7919 % 601,
                    std::pow(static_cast<float>(random.below(levels)), 5.0F) * (random.unit() < 0.3 ? -1 : 1)};
    std::vector<Answer> sorted = answers;
    std::ranges::sort(sorted, is_better);
    const std::size_t top = random.below(turn % 3 == 0 ? 3 : 300);
    sorted.resize(std::min(top, sorted.size()));
    keep_best(answers, top);
    ASSERT_EQ(nodes_in(answers), nodes_in(sorted));
  }
}

TEST(Similar, AnExactSearchInPlaceOfTheIndexSaysWhy) {
  ThreadPool pool(2);
  Listener listener;
  const Vectors noise = blobs(26'000, 1, 100, 16);
  IndexCells cells{Matrix::copy_of(noise.values.view().slice(0, 100)), all_rows(26'000)};
  for (NodeId& cell : cells.of_row) cell %= 100;  // They say nothing of where a row lies.
  const std::vector<NodeId> queries(100'000, 7);
  const auto of_noise = [&] { return borrowed(cells); };
  EXPECT_TRUE(NeighbourSearch(noise.values.view(), all_rows(26'000))
                  .fitted_to(queries, 10, pool, listener.hooks, of_noise)
                  .is_exact());
  EXPECT_THAT(listener.heard, HasSubstr("form no groups"));

  const Matrix many(50'000, 2);
  const NeighbourSearch search(many.view(), all_rows(50'000));
  EXPECT_TRUE(search.fitted_to(all_rows(50'000), 201, pool, listener.hooks).is_exact());
  EXPECT_THAT(listener.heard, HasSubstr("lists of over 200"));
}

}  // namespace rwne
