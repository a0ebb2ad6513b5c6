#include "rwne/run/metrics.h"

#include <fcntl.h>

#include <fstream>

namespace rwne {
namespace {

File open_metrics_up_to(const std::filesystem::path& run, std::uint64_t step) {
  std::string kept;
  for (const Json& line : read_metrics(run)) {
    if (line.at("step") <= step) kept += dump_json(line) + "\n";
  }
  write_file(run / kMetricsFile, kept);
  return {run / kMetricsFile, O_WRONLY | O_APPEND};
}

}  // namespace

MetricsLog::MetricsLog(const std::filesystem::path& run, std::uint64_t step) : file_(open_metrics_up_to(run, step)) {}

void MetricsLog::add(const Position& position) {
  const double pairs = std::max(1.0, static_cast<double>(position.epoch_pairs));
  file_.write(dump_json({{"epoch", position.epochs},
                         {"step", position.step},
                         {"loss", position.loss},
                         {"local_loss", position.epoch_local / pairs},
                         {"global_loss", position.epoch_global / pairs},
                         {"pairs", position.pairs},
                         {"seconds", position.seconds}}) +
              "\n");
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
