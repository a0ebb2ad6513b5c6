#pragma once

#include <string>
#include <vector>

namespace rwne {

/// A figure with labelled axes, as inline SVG with an HTML legend. All strings are text, not markup.
struct Plot {
  struct Point {
    double x = 0;
    double y = 0;
    double error = 0;  // Half the height of the error bar.
    std::string hover;
  };
  struct Series {
    std::string name;
    std::vector<Point> points;
    bool is_background = false;  // Grey, and drawn first.
  };
  enum class Style { kLines, kMeasurements, kMap };

  Style style = Style::kLines;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> categories;  // If any, x is an index into these.
  std::vector<Series> series;

  /// How many series look different from each other.
  static constexpr std::size_t kDistinctSeries = 21;

  std::string html() const;
};

}  // namespace rwne
