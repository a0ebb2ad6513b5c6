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
#include "rwne/support/unicode.h"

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

TEST(TextSource, IsUnicodeUnlessAnEncodingIsGiven) {
  using namespace std::string_literals;
  const auto text = [](const std::string& bytes, const std::string& encoding) {
    return TextSource(ByteSource("t", bytes), encoding).read_all(1 << 20);
  };
  EXPECT_EQ(text("\xA3ukasz", "cp1250"), "\u0141ukasz");
  for (const std::string& start : {"a\n"s, "\u00e9\n"s, std::string(600'000, 'a') + "\n"}) {
    EXPECT_THAT(message_of([&] { text(start + "\xA3ukasz\n", "auto"); }),
                AllOf(HasSubstr("t:2:"), HasSubstr("graph.encoding")));
  }
  EXPECT_THAT(message_of([&] { text("\xA3ukasz\n", ""); }),
              AllOf(HasSubstr("UTF-8"), testing::Not(HasSubstr("graph."))));
  EXPECT_THAT(message_of([&] { text("a\0 \0b\0"s, "auto"); }), HasSubstr("utf-16le"));
  // A byte-order mark knows better than a setting that was given for another file.
  for (const std::string& marked : {"\xEF\xBB\xBF\xC5\x81"s, "\xFF\xFE\x41\x01"s, "\0\0\xFE\xFF\0\0\x01\x41"s})
    EXPECT_EQ(text(marked, "cp1252"), "\u0141");
  EXPECT_EQ(text("+/v8 a", "auto"), "+/v8 a");
  for (const char* name : {"\xA3", "\u0141"})
    EXPECT_THAT(text(fmt::format("<?xml encoding='ISO-8859-2'?><a>{}</a>", name), "auto"), HasSubstr("<a>\u0141</a>"));
}

TEST(Unicode, CaseFormsAndWordsHoldInEveryScript) {
  using testing::ElementsAre;
  EXPECT_EQ(folded("GR\u00D6SSE"), folded("Gro\u0308\u00DFe"));
  EXPECT_NE(folded("p\u00E9ch\u00E9"), folded("p\u00EAche"));
  EXPECT_EQ(normal_form("\uFF21e\u0301"), "A\u00E9");
  EXPECT_THAT(split_words("Cafe\u0301-CR\u00C8ME\u2122, a \u0130zmir 42"),
              ElementsAre("caf\u00E9", "cr\u00E8me", "izmir", "42"));
  EXPECT_THAT(split_words("\u5317\u4EAC\u5496\u5561"),
              ElementsAre("\u5317\u4EAC", "\u5496\u5561"));  // Beijing, coffee.
  EXPECT_THAT(split_words("\u0939\u093F\u0902\u0926\u0940"), ElementsAre("\u0939\u093F\u0902\u0926\u0940"));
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
