#pragma once

#include <string>
#include <vector>

namespace rwne {

/// Maps a plot's values to pixels along one direction.
class Axis {
 public:
  /// Covers `values` with a margin, from pixel `from` to pixel `to`. Values that span two decades or more get a log
  /// scale, if `may_be_log`.
  Axis(std::vector<double> values, double from, double to, bool may_be_log);

  double at(double value) const;
  bool is_log() const { return is_log_; }
  /// A few round values within the axis, rising.
  std::vector<double> ticks() const;

 private:
  double stretch(double value) const;

  double from_, to_, low_, high_;
  bool is_log_;
};

/// Such as 0.5, 20k or 3M.
std::string tick_text(double value);

}  // namespace rwne
