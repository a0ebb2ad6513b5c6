#pragma once

#include <fmt/format.h>

#include <array>
#include <string>

#include "rwne/report/html.h"

namespace rwne {

/// How the marks of one series or group look. Colours and shapes together make so many.
inline constexpr std::size_t kLooks = 21;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
inline const char* colour_of_look(std::size_t look) {
  constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
  return kColours[look % kColours.size()];
}

/// A circle, a square or a triangle, as an SVG path around where the pen is.
inline std::string outline_of_look(std::size_t look, double size) {
  if (look % 3 == 0) return fmt::format("m-{0:.1f} 0a{0:.1f} {0:.1f} 0 1 1 0 .01z", size);
  return look % 3 == 1 ? fmt::format("m-{0:.1f} -{0:.1f}h{1:.1f}v{1:.1f}h-{1:.1f}z", 0.9 * size, 1.8 * size)
                       : fmt::format("m0 -{0:.1f}l{0:.1f} {1:.1f}h-{2:.1f}z", 1.2 * size, 2.1 * size, 2.4 * size);
}

/// An item of a legend. `name` is text.
inline std::string legend_item(std::size_t look, const char* colour, std::string_view name) {
  return fmt::format(
      R"(<li><svg viewBox="0 0 14 14" width="14" height="14" fill="{}" aria-hidden="true"><path d="M7 7{}"/></svg>{}</li>)",
      colour, outline_of_look(look, 5), html::escape(name));
}

}  // namespace rwne
