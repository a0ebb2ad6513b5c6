#include "rwne/store/metrics.h"

#include <fcntl.h>

#include <cmath>
#include <fstream>

namespace rwne {
namespace {

File rewrite_metrics(const std::filesystem::path& file, const std::vector<Json>& lines) {
  std::string text;
  for (const Json& line : lines) text += dump_json(line) + "\n";
  write_file(file, text, config_beside(file));
  return {file, O_WRONLY | O_APPEND};
}

std::vector<Json> metrics_up_to(const std::filesystem::path& run, std::uint64_t step) {
  std::vector<Json> lines = read_metrics(run);
  std::erase_if(lines, [&](const Json& line) { return line.at("step") > step; });
  return lines;
}

std::vector<PhaseSeconds> times_in(const Json& line) {
  std::vector<PhaseSeconds> times;
  for (const Json& of_rank : line.value("times", Json::array())) {
    PhaseSeconds& seconds = times.emplace_back();
    for (std::size_t phase = 0; phase < seconds.size() && of_rank.is_object(); ++phase) {
      const Json value = of_rank.value(kPhaseNames[phase], Json());
      if (value.is_number()) seconds[phase] = value;
    }
  }
  return times;
}

void add_times(std::vector<PhaseSeconds>& sums, std::span<const PhaseSeconds> times) {
  sums.resize(std::max(sums.size(), times.size()));
  for (std::size_t rank = 0; rank < times.size(); ++rank)
    std::ranges::transform(sums[rank], times[rank], sums[rank].begin(), std::plus<>());
}

Json times_json(std::span<const PhaseSeconds> times) {
  constexpr double kMicroseconds = 1e6;
  Json ranks = Json::array();
  for (const PhaseSeconds& seconds : times) {
    Json& of_rank = ranks.emplace_back();
    for (std::size_t phase = 0; phase < seconds.size(); ++phase)
      of_rank[kPhaseNames[phase]] = std::round(seconds[phase] * kMicroseconds) / kMicroseconds;
  }
  return ranks;
}

}  // namespace

MetricsLog::MetricsLog(const std::filesystem::path& run, std::uint64_t step)
    : file_(rewrite_metrics(run / kMetricsFile, metrics_up_to(run, step))) {}

void MetricsLog::add(const Position& position, std::span<const PhaseSeconds> times) {
  const double pairs = std::max(1.0, static_cast<double>(position.epoch_pairs));
  file_.write(dump_json({{"epoch", position.epochs},
                         {"step", position.step},
                         {"loss", position.loss},
                         {"local_loss", position.epoch_local / pairs},
                         {"global_loss", position.epoch_global / pairs},
                         {"pairs", position.pairs},
                         {"seconds", position.seconds},
                         {"times", times_json(times)}}) +
              "\n");
}

void MetricsLog::add_to_last(std::span<const PhaseSeconds> times) {
  std::vector<Json> lines = read_metrics(file_.path().parent_path());
  if (lines.empty()) return;
  std::vector<PhaseSeconds> sums = times_in(lines.back());
  add_times(sums, times);
  lines.back()["times"] = times_json(sums);
  file_ = rewrite_metrics(file_.path(), lines);
}

Position final_position(const std::filesystem::path& run) {
  const std::vector<Json> lines = read_metrics(run);
  const Json last = lines.empty() ? Json::object() : lines.back();
  Position position;
  position.finished = true;
  position.step = last.value("step", position.step);
  position.epochs = last.value("epoch", position.epochs);
  position.pairs = last.value("pairs", position.pairs);
  position.seconds = last.value("seconds", position.seconds);
  position.loss = last.value("loss", position.loss);
  return position;
}

Json total_times(const std::vector<Json>& metrics) {
  std::vector<PhaseSeconds> sums;
  for (const Json& line : metrics) add_times(sums, times_in(line));
  return times_json(sums);
}

std::vector<Json> read_metrics(const std::filesystem::path& run) {
  std::vector<Json> lines;
  std::ifstream stream(run / kMetricsFile);
  for (std::string text; std::getline(stream, text);) {
    Json line = Json::parse(text, nullptr, false);
    if (line.is_object() && line["step"].is_number()) lines.push_back(std::move(line));
  }
  return lines;
}

}  // namespace rwne
