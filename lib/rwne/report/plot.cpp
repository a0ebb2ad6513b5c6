#include "rwne/report/plot.h"

#include <fmt/format.h>

#include <cmath>

#include "rwne/report/axis.h"
#include "rwne/report/html.h"
#include "rwne/report/look.h"

namespace rwne {
namespace {

std::string shortened(const std::string& text) {
  std::size_t length = 18;
  if (text.size() <= length + 2) return text;
  while ((text[length] & 0xC0) == 0x80) --length;
  return text.substr(0, length) + "…";
}

class Drawing {
 public:
  explicit Drawing(const Plot& plot)
      : plot_(plot),
        slanted_(std::any_of(plot.categories.begin(), plot.categories.end(),
                             [&](const std::string& name) { return name.size() * plot.categories.size() > 40; })),
        height_(kBottom + (slanted_ ? 96 : 46)),
        x_(values(true), kLeft, kWidth - 12, plot.style == Plot::Style::kMeasurements && plot.categories.empty()),
        y_(values(false), kBottom, 10, x_.is_log()) {}

  std::string html() const {
    std::string svg = fmt::format(R"(<svg class="plot" viewBox="0 0 {} {}" role="img" aria-label="{} against {}">)",
                                  kWidth, height_, html::escape(plot_.y_label), html::escape(plot_.x_label)) +
                      axes();
    std::string legend;
    for (std::size_t i = 0; i < plot_.series.size(); ++i) {
      const Plot::Series& series = plot_.series[i];
      svg += fmt::format(R"(<g fill="{0}" color="{0}">{1}</g>)", colour_of_look(i), draw(series, i));
      if (!series.name.empty()) legend += legend_item(i, colour_of_look(i), series.name);
    }
    return fmt::format(R"(<figure class="chart">{}</svg><ul class="legend">{}</ul></figure>)", svg, legend) + "\n";
  }

 private:
  static constexpr double kLeft = 70;
  static constexpr double kWidth = 400;
  static constexpr double kBottom = 230;

  std::vector<double> values(bool along_x) const {
    if (along_x && !plot_.categories.empty()) return {-0.3, static_cast<double>(plot_.categories.size()) - 0.7};
    std::vector<double> all;
    for (const Plot::Series& series : plot_.series) {
      for (const Plot::Point& point : series.points) {
        all.push_back(along_x ? point.x : point.y + point.error);
        all.push_back(along_x ? point.x : point.y - point.error);
      }
    }
    return all;
  }

  std::string axes() const {
    std::string svg;
    for (const double tick : y_.ticks()) {
      svg += fmt::format(
          R"(<path class="grid" d="M{0} {1:.1f}H{2}"/><text x="{3}" y="{1:.1f}" dy="4" text-anchor="end">{4}</text>)",
          kLeft, y_.at(tick), kWidth - 12, kLeft - 6, tick_text(tick));
    }
    const auto add_x_tick = [&](double value, const std::string& text) {
      svg += fmt::format(
          R"svg(<path class="axis" d="M{0:.1f} {1}v4"/><text transform="translate({0:.1f} {2}) rotate({3})" text-anchor="{4}">{5}</text>)svg",
          x_.at(value), kBottom, kBottom + 18, slanted_ ? -28 : 0, slanted_ ? "end" : "middle",
          html::escape(shortened(text)));
    };
    for (std::size_t i = 0; i < plot_.categories.size(); ++i) add_x_tick(static_cast<double>(i), plot_.categories[i]);
    for (const double tick : plot_.categories.empty() ? x_.ticks() : std::vector<double>())
      add_x_tick(tick, tick_text(tick));
    const auto label = [](const std::string& text, const Axis& axis) {
      return html::escape(text) + (axis.is_log() ? " (log scale)" : "");
    };
    return svg + fmt::format(R"svg(<path class="axis" d="M{} 10V{}H{}"/><text class="label" x="{}" y="{}">{}</text>)svg"
                             R"svg(<text class="label" transform="translate(13 {}) rotate(-90)">{}</text>)svg",
                             kLeft, kBottom, kWidth - 12, (kLeft + kWidth) / 2, height_ - 6, label(plot_.x_label, x_),
                             kBottom / 2, label(plot_.y_label, y_));
  }

  std::string draw(const Plot::Series& series, std::size_t look) const {
    const bool has_marks = plot_.style != Plot::Style::kLines || series.points.size() == 1;
    // Side by side within a category, so that their bars do not hide each other.
    const auto count = static_cast<double>(plot_.series.size());
    const double shift = plot_.categories.empty() ? 0 : 0.5 * ((static_cast<double>(look) + 0.5) / count - 0.5);
    std::string line;
    std::string marks;
    for (const Plot::Point& point : series.points) {
      const double x = x_.at(point.x + shift);
      line += fmt::format("{:.1f},{:.1f} ", x, y_.at(point.y));
      if (point.error > 0) {
        marks += fmt::format(R"(<path class="bar" d="M{:.1f} {:.1f}h8m-4 0V{:.1f}m-4 0h8"/>)", x - 4,
                             y_.at(point.y - point.error), y_.at(point.y + point.error));
      }
      if (!has_marks) continue;
      const std::string title = point.hover.empty() ? "" : fmt::format("<title>{}</title>", html::escape(point.hover));
      marks +=
          fmt::format(R"(<path d="M{:.1f} {:.1f}{}">{}</path>)", x, y_.at(point.y), outline_of_look(look, 3.5), title);
    }
    return !plot_.categories.empty() ? marks : fmt::format(R"(<polyline points="{}"/>{})", line, marks);
  }

  const Plot& plot_;
  bool slanted_;
  double height_;
  Axis x_, y_;
};

}  // namespace

std::string Plot::html() const { return Drawing(*this).html(); }

}  // namespace rwne
