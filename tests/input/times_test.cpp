#include <cmath>

#include "input/edge_text.h"
#include "rwne/graph/time/half_life.h"
#include "rwne/input/dataset.h"
#include "rwne/input/guess/question.h"
#include "rwne/input/table/condition.h"
#include "rwne/input/table/time_spellings.h"
#include "rwne/support/random.h"

namespace rwne {

constexpr double kFirstOfMarch = 1'709'251'200;  // date -u -d 2024-03-01 +%s
constexpr double kThatMorning = kFirstOfMarch + 8 * 3600 + 26 * 60;

GraphFile read_timed(const std::string& rows, Settings settings = {}) {
  settings.emplace_back("graph.time=when");
  return read_string("customer,product,when\n" + rows, settings, "g.csv");
}

Dataset load_timed(const std::string& rows, Settings settings, const std::string& test_rows = "") {
  settings.insert(settings.end(), {"graph.time=when", "graph.path=g.csv"});
  const std::string header = "customer,product,when\n";
  InputBytes bytes{header + rows, {}, {}};
  if (!test_rows.empty()) bytes.tables["later.csv"] = header + test_rows;
  return load_dataset(config_with(settings), bytes);
}

std::vector<double> days_of(const Graph& graph) {
  std::vector<double> days;
  for (const TimedEdge& row : graph.history) days.push_back(1 + (row.time - kFirstOfMarch) / kSecondsInDay);
  return days;
}

std::optional<double> moment_in(const std::string& cell) {
  const std::optional<Date> date = parse_time(cell, DateOrder::kDayFirst);
  return date && !date->is_placeholder ? std::optional(date->moment) : std::nullopt;
}

constexpr std::array kSpellingsOfThatMorning{"2024-03-01 08:26",
                                             "2024-03-01T08:26:00Z",
                                             "2024-03-01T08:26:00.000",
                                             "2024-03-01 10:26:00+02:00",
                                             "2024-03-01T02:56:00-0530",
                                             "2024/03/01 08:26:00",
                                             "01.03.2024 08:26",
                                             "1/3/2024 8:26 AM",
                                             "1 Mar 2024 08:26",
                                             "Fri, 01 Mar 2024 08:26:00 GMT",
                                             "Fri Mar 01 08:26:00 +0000 2024",
                                             "01/Mar/2024:09:26:00 +0100",
                                             "20240301T082600",
                                             "20240301082600",
                                             "1709281560",
                                             "1709281560.0",
                                             "1709281560000",
                                             "202403010826",
                                             "20240301082600000",
                                             "2024-03-01 13:56:00 +5:30",
                                             "2024-03-01 10:26:00+02",
                                             "2024-03-01 08:26:00 UTC",
                                             "2024-03-01 08:26:00,000",
                                             "2024-03-01 00:26:00.000 America/Los_Angeles",
                                             "2024-03-01 09:26:00.0000000 +01:00",
                                             "Mar  1 2024  8:26AM",
                                             "Mar  1 2024  8:26:00:000AM",
                                             "01-MAR-24 08.26.00.000000 AM",
                                             "01-MAR-24 05.26.00.000000 PM +09:00",
                                             "2024-03-01-08.26.00.000000",
                                             "01MAR2024:08:26:00",
                                             "2024-03-01 09:26:00 +0100 CET",
                                             "Fri Mar 01 09:26:00 CET 2024",
                                             "Fri Mar 1 09:26:00 2024 +0100",
                                             "Fri Mar  1 08:26:00 2024",
                                             "2024-03-01T09:26:00+01:00[Europe/Paris]",
                                             "Fri Mar 01 2024 09:26:00 GMT+0100 (Central European Standard Time)",
                                             "1/3/2024, 8:26:00\u202FAM",
                                             "29/2/2024 11:26 p.m. -0900",
                                             "March 1, 2024 at 12:26 a.m. PST",
                                             "2024年3月1日 8時26分",
                                             "20240301T092600+0100",
                                             "2024-03-01 11:26:00 +0300 +03"};

TEST(Times, EachSpellingGivesTheSameMoment) {
  for (const char* cell : kSpellingsOfThatMorning) EXPECT_EQ(moment_in(cell), kThatMorning) << cell;
  for (const char* cell : {"2024-03-01", "2024-03", "20240301", "20240301.0", "March 1, 2024", "Friday, 1st March 2024",
                           "2024年3月1日", "1-mar-24", "1.3.24", "2024030100", "March 2024"})
    EXPECT_EQ(moment_in(cell), kFirstOfMarch) << cell;
  EXPECT_EQ(moment_in("1 Sept 2024"), 1'725'148'800);
  EXPECT_EQ(moment_in("2024-07-01 00:00 Europe/Paris"), 1'719'784'800);  // In summer time.
}

TEST(Times, TextIsReadWholeOrNotAtAll) {
  for (const char* cell : {"soon",
                           "2024-02-30",
                           "2024-13-01",
                           "08:26",
                           "inf",
                           "2024-03-01 08:26 CST",
                           "2024-03-01 08:26 Mars/Olympus",
                           "2024-03-01 08:26 or so",
                           "2024-03-01 25:00",
                           "2024-03-01 08:75",
                           "2024-03-01 14:00 AM",
                           "Mar 01 08:10:00",
                           "2024-03-01 08:26 +53:00",
                           "2024-03-01 08:26 +0100 PM",
                           "24030108",
                           "2403010826",
                           "240301082600",
                           "1/3/4",
                           "2024-03-01 - 2024-03-05",
                           "2024-03-011"})
    EXPECT_EQ(parse_time(cell, DateOrder::kDayFirst), std::nullopt) << cell;
}

TEST(Times, ConditionsReadWhatTheColumnOfTimesReads) {
  for (const char* cell : kSpellingsOfThatMorning) {
    EXPECT_TRUE(Condition("t = 2024-03-01 08:26", "auto", DateOrder::kDayFirst).holds_for(cell)) << cell;
    EXPECT_TRUE(Condition("t <= 2024-03", "auto", DateOrder::kDayFirst).holds_for(cell)) << cell;
    EXPECT_FALSE(Condition("t > 2024-03-01", "auto", DateOrder::kDayFirst).holds_for(cell)) << cell;
  }
}

TEST(Times, DigitsCompareAsDatesInAColumnOfTimes) {
  EXPECT_FALSE(Condition("time >= 20240302", "auto", DateOrder::kAuto).holds_for("1709251200"));
  EXPECT_TRUE(Condition("order >= 20240302", "auto", DateOrder::kAuto).holds_for("1709251200"));
}

TEST(Times, APlaceholderIsNoDate) {
  for (const std::string cell :
       {"0000-00-00", "0000-00-00 00:00:00", "0001-01-01T00:00:00Z", "9999-12-31", "12/31/9999", "1/1/0001 12:00:00 AM",
        "99991231", "1900-01-01", "0", "infinity", "253402300799"}) {
    EXPECT_THAT(days_of(read_timed("a,x,2024-03-05\nb,y," + cell + "\nc,z,2024-03-09\n").graph), ElementsAre(5, 5, 9))
        << cell;
    EXPECT_FALSE(Condition("sold > 2024-03-01", "auto", DateOrder::kAuto).holds_for(cell)) << cell;
    EXPECT_FALSE(Condition("sold < 2024-03-01", "auto", DateOrder::kAuto).holds_for(cell)) << cell;
  }
  EXPECT_THAT(days_of(read_timed("a,x,2024-03-05\nb,y,1970-01-01\n").graph), ElementsAre(5, 5));
  EXPECT_TRUE(Condition("valid_to > 2024-03-01", "auto", DateOrder::kAuto).holds_for("9999-12-31"));
  EXPECT_TRUE(Condition("sold = 9999-12-31", "auto", DateOrder::kAuto).holds_for("9999-12-31"));
}

TEST(Times, AShortYearThatMayComeFirstDrawsAQuestion) {
  for (const char* rows : {"a,x,24-03-14\nb,y,24-03-31\n", "a,x,24/03/14\nb,y,24/03/31\n"}) {
    EXPECT_THAT(message_of<OpenQuestion>([&] { read_timed(rows); }), HasSubstr("day_first or year_first"));
    EXPECT_THAT(days_of(read_timed(rows, {"graph.date_order=year_first"}).graph), ElementsAre(14, 31));
  }
  for (const char* rows : {"a,x,14-03-24\nb,y,31-03-24\n", "a,x,14/03/24\nb,y,31/03/24\n"})
    EXPECT_THAT(days_of(read_timed(rows).graph), ElementsAre(14, 31));
}

// `per_day` rows on each day from `first` to before `end`, counted from the first of March.
std::string daily_rows(int first, int end, int per_day) {
  std::string rows;
  for (int row = first * per_day; row < end * per_day; ++row)
    rows += fmt::format("c{},p{},{}\n", row, row % 7, 1'709'251'200 + 86'400L * (row / per_day));
  return rows;
}

TEST(Times, AFewRowsFarBeyondTheOthersNeverBecomeNow) {
  const auto days_covered = [](const std::string& rows, const Settings& settings = {}) {
    const auto [first, last] = std::ranges::minmax(days_of(load_timed(rows, settings).graph));
    return std::pair(first, last);
  };
  const std::string log = daily_rows(0, 100, 30);
  for (const std::string& strays : {daily_rows(114, 115, 1), daily_rows(465, 466, 20), daily_rows(-9000, -8999, 1),
                                    daily_rows(465, 467, 1) + daily_rows(7000, 7001, 3)})
    EXPECT_EQ(days_covered(log + strays), std::pair(1.0, 100.0)) << strays;
  EXPECT_EQ(days_covered(log + daily_rows(465, 466, 1), {"graph.trust_times=true"}).second, 466);
  EXPECT_EQ(days_covered(log + daily_rows(112, 113, 30)).second, 113) << "the first day after a holiday";
  EXPECT_EQ(days_covered(log + daily_rows(112, 113, 30) + daily_rows(7000, 7001, 1)).second, 113);
  EXPECT_EQ(days_covered(log + daily_rows(465, 495, 30)).second, 495) << "a shop that opened again";
  EXPECT_EQ(days_covered(daily_rows(0, 10, 1) + daily_rows(7000, 7001, 1)).second, 10);
}

TEST(Times, ALateRowSettlesTheOrderOfDayAndMonth) {
  EXPECT_THAT(days_of(read_timed("a,x,2/3/2024\nb,y,13/3/2024\n").graph), ElementsAre(2, 13));
  EXPECT_THAT(days_of(read_timed("a,x,3/2/2024\nb,y,3/13/2024\n").graph), ElementsAre(2, 13));
  EXPECT_THAT(message_of([] { read_timed("a,x,13/3/2024\nb,y,3/14/2024\n"); }), HasSubstr("g.csv:3"));
}

TEST(Times, DatesThatCouldAllBeSwappedDrawAQuestion) {
  const std::string rows = "a,x,3/2/2024\nb,y,3/4/2024\n";
  EXPECT_THAT(message_of<OpenQuestion>([&] { read_timed(rows); }), HasSubstr("graph.date_order"));
  EXPECT_THAT(days_of(read_timed(rows, {"graph.date_order=month_first"}).graph), ElementsAre(2, 4));
}

TEST(Times, AnEmptyCellIsOldAndOtherTextIsAnError) {
  const GraphFile file = read_timed("a,x,2024-03-05\nb,y,\nc,z,2024-03-09\n");
  EXPECT_THAT(days_of(file.graph), ElementsAre(5, 5, 9));
  EXPECT_THAT(file.reading.warnings, testing::Contains(HasSubstr("1 rows have no time")));
  EXPECT_THAT(message_of([] { read_timed("a,x,2024-03-05\nb,y,soon\n"); }),
              AllOf(HasSubstr("g.csv:3"), HasSubstr("'soon'")));
}

TEST(Times, AnEdgeIsAsOldAsItsLastRow) {
  const Graph graph = read_timed("a,x,2024-03-21\na,y,2024-03-11\na,z,2024-03-01\na,x,2024-03-01\n").graph;
  const std::vector<float> weights = weights_by_age(graph, last_times(graph, graph.history), 10);
  // 1, 1/2 and 1/4, each above a floor of 0.02, and scaled to keep their total of 3.
  const double scale = 3 / 1.81;
  EXPECT_THAT(std::vector<double>(weights.begin(), weights.begin() + 3),
              Pointwise(DoubleNear(1e-5), {1.02 * scale, 0.52 * scale, 0.27 * scale}));
}

// Over 200 days, one of the ten products in fashion gives way to another every so many `days`.
double half_life_of_fashion(int days) {
  Random random(1, Stream::kGenerate);
  std::string rows;
  for (int row = 0; row < 4000; ++row) {
    const int day = row / 20;
    const auto product = random.below(5) == 0 ? random.below(100) : day / days + random.below(10);
    rows += fmt::format("c{},p{},{:.0f}\n", row, product, kFirstOfMarch + day * kSecondsInDay);
  }
  const Graph graph = read_timed(rows).graph;
  return fit_half_life(graph.history, graph.kinds, graph.nodes());
}

TEST(Times, TheHalfLifeFollowsHowFastFashionsChange) {
  EXPECT_LT(half_life_of_fashion(3), 30);
  EXPECT_GT(half_life_of_fashion(1000), 100);
}

const char* const kEarlierRows = "a,x,2024-03-01\nb,y,2024-03-02\nc,x,2024-03-03\nc,y,2024-03-04\n";

TEST(Times, AHoldoutByTimeLeavesNoTraceOfTheNewestRows) {
  const std::string newest = "d,z,2024-03-09\nb,x,2024-03-08\na,x,2024-03-09\n";
  const Dataset held = load_timed(newest + kEarlierRows, {"graph.holdout=0.3", "graph.holdout_by=time"});
  const Dataset earlier = load_timed(kEarlierRows, {});
  EXPECT_EQ(held.graph.checksum(), earlier.graph.checksum());
  EXPECT_THAT(days_of(held.graph), testing::UnorderedElementsAre(1, 2, 3, 4));
  EXPECT_EQ(held.held_out.size(), 1);
  EXPECT_EQ(edge_text(held.whole_graph()), "a-x b-x b-y c-x c-y");
}

TEST(Times, TestRowsAreReadAsTheGraphWasAndNeverJoinIt) {
  const std::string later = "a,y,2024-03-09\na,x,2024-03-09\nd,x,2024-03-09\nb,x,2024-02-01\n";
  const Dataset dataset = load_timed(kEarlierRows, {"graph.test=later.csv", "graph.where=when >= 2024-03-01"}, later);
  EXPECT_EQ(dataset.graph.checksum(), load_timed(kEarlierRows, {}).graph.checksum());
  const TestRows test = dataset.test.value_or(TestRows());
  ASSERT_EQ(test.edges.size(), 1);
  EXPECT_EQ(dataset.graph.names[test.edges[0].target], "y");
  EXPECT_EQ(std::pair(test.known_edges, test.edges_of_strangers), std::pair(1UL, 1UL));
  EXPECT_THAT(warnings_of(load_timed(kEarlierRows, {"graph.test=later.csv"}, later)),
              testing::Contains(HasSubstr("not those of a forecast")));
}

TEST(Kinds, ALargeTableWithoutAHeaderHasTwoIfItsColumnsShareNoName) {
  std::string rows;
  for (int row = 0; row < 1200; ++row) rows += fmt::format("{} {}\n", row / 6, 1000 + row % 49);
  EXPECT_TRUE(read_string(rows).graph.kinds.are_two_sides());
  EXPECT_FALSE(read_string(rows + "1000 1001\n").graph.kinds.exist());
  EXPECT_FALSE(read_string(rows, {"graph.sides=false"}).graph.kinds.exist());
}

}  // namespace rwne
