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
  };
  enum class Style { kLines, kMeasurements };

  Style style = Style::kLines;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> categories;  // If any, x is an index into these.
  std::vector<Series> series;

  std::string html() const;
};

}  // namespace rwne
