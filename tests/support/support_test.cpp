#include <fcntl.h>

#include <numeric>
#include <set>

#include "helpers.h"
#include "rwne/input/containers/text_source.h"
#include "rwne/support/alias.h"
#include "rwne/support/files.h"
#include "rwne/support/interruption.h"
#include "rwne/support/machine.h"
#include "rwne/support/text.h"
#include "rwne/support/thread_pool.h"

namespace rwne {

TEST(Random, IsSplitMix64) { EXPECT_EQ(Random().bits(), 0xe220a8397b1dcdafULL); }

TEST(Random, PermutationsHitEachIndexOnce) {
  for (const std::uint64_t size : {1, 2, 3, 17, 64, 1000}) {
    const Permutation shuffle(size, Random(3, Stream::kRoots));
    std::set<std::uint64_t> seen;
    for (std::uint64_t i = 0; i < size; ++i) seen.insert(shuffle[i]);
    EXPECT_EQ(seen.size(), size);
    EXPECT_EQ(*seen.rbegin(), size - 1);
  }
}

TEST(Alias, DrawsInProportion) {
  const std::vector<float> weights{1, 0, 6, 3};
  std::vector<AliasEntry> table(4);
  build_alias_table(weights, table);
  std::vector<double> shares(4);
  Random random(1, Stream::kWalk);
  for (int i = 0; i < 100'000; ++i) shares[draw_alias(table, random)] += 1e-5;
  EXPECT_THAT(shares, Pointwise(DoubleNear(0.006), {0.1, 0.0, 0.6, 0.3}));
  EXPECT_EQ(shares[1], 0);
}

TEST(ThreadPool, RunsEachTaskOnceAndRethrows) {
  ThreadPool pool(4);
  std::vector<int> visits(1000);
  for (int round = 0; round < 200; ++round) {
    pool.for_ranges(visits.size(), 7, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) ++visits[i];
    });
  }
  EXPECT_THAT(visits, testing::Each(200));
  const auto fail = [](std::size_t i) {
    if (i == 99) throw Error("task {}", i);
  };
  EXPECT_EQ(message_of<Error>([&] { pool.for_each(100, fail); }), "task 99");
  EXPECT_NO_THROW(pool.for_each(99, fail));
}

TEST(AtomicFile, LeavesTheOldFileUntilCommitted) {
  const Scratch scratch;
  write_file(scratch / "f", "old");
  AtomicFile(scratch / "f").write(std::string(3 << 20, 'x'));
  EXPECT_EQ(content_of(scratch / "f"), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch / ""), {}), 1);
  EXPECT_THAT(message_of<Error>([] { write_file("/dev/full", "x"); }), HasSubstr("No space left"));
}

TEST(Machine, TakesTheLeastLimitOfACgroupAndItsParents) {
  const Scratch root;
  EXPECT_EQ(cgroup_memory_limit(root / ""), std::nullopt);
  write_file(root / "proc/self/cgroup", "0::/a/b\n");
  write_file(root / "sys/fs/cgroup/a/b/memory.max", "max\n");
  write_file(root / "sys/fs/cgroup/a/memory.max", "5000\n");
  EXPECT_EQ(cgroup_memory_limit(root / ""), 5000);
  write_file(root / "proc/self/cgroup", "4:cpu,memory:/c\n");
  write_file(root / "sys/fs/cgroup/memory/c/memory.limit_in_bytes", "7000\n");
  EXPECT_EQ(cgroup_memory_limit(root / ""), 7000);
}

TEST(Text, EscapesOnlyWhatItMust) {
  EXPECT_EQ(percent_escape("New York\t100%", true), "New%20York%09100%");
  EXPECT_EQ(percent_escape("New%20York", true), "New%2520York");
  EXPECT_EQ(percent_escape("a b", false), "a b");
}

TEST(TextSource, KeepsCharactersAndLineEndsWholeAcrossPieces) {
  std::string text;
  for (int i = 0; i < 100'000; ++i) text += "\u6771\u00e9\r\n";
  TextSource source(ByteSource("t", text));
  int lines = 0;
  for (std::string_view line; source.next_line(line); ++lines) ASSERT_EQ(line, "\u6771\u00e9");
  EXPECT_EQ(lines, 100'000);
}

TEST(TextSource, SettlesALegacyEncodingLateAndRefusesAMix) {
  EXPECT_TRUE(
      TextSource(ByteSource("t", std::string(600'000, 'a') + "\xE9\x80")).read_all(1 << 20).ends_with("a\u00e9\u20ac"));
  EXPECT_THAT(message_of([] { TextSource(ByteSource("t", "\u00e9\n\xE9\n")).read_all(99); }),
              AllOf(HasSubstr("t:2:"), HasSubstr("graph.encoding")));
}

TEST(ThreadPool, StopsAtAnInterruptionUnlessThatIsHeldOff) {
  for (const int threads : {1, 3}) {
    ThreadPool pool(threads);
    std::atomic<int> done = 0;
    std::atomic<bool> was_asked = false;
    const Interruptible at_once([&] { return was_asked = true; });
    const auto after_asking = [&](std::size_t /*task*/) {
      while (!was_asked) std::this_thread::yield();
      ++done;
    };
    EXPECT_THROW(pool.for_each(100, after_asking), Interrupted);
    EXPECT_LT(done.exchange(0), 100);
    {
      const Uninterrupted whole;
      pool.for_each(100, after_asking);
      EXPECT_EQ(done, 100);
    }
    EXPECT_THROW(interruption_point(), Interrupted);
  }
  interruption_point();
}

}  // namespace rwne
