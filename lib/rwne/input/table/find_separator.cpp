#include "rwne/input/table/find_separator.h"

#include <map>

#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kTitleLines = 5;
constexpr std::size_t kLongestSample = 4096;

// How well one separator explains the lines.
struct Fit {
  Separator separator;
  std::size_t split_lines = 0;  // With two fields or more.
  std::size_t leading = 0;      // Lines before the first of those: titles, perhaps.
  std::size_t even_lines = 0;   // With the commonest number of fields.
  std::size_t gaps = 0;         // With an empty field.
  std::size_t broken = 0;       // With a quote out of place.
  bool has_header = false;

  std::size_t reach() const { return split_lines + (split_lines > 1 && leading <= kTitleLines ? leading : 0); }
};

Fit fit_of(const std::string& name, std::span<const std::string_view> lines,
           const std::function<bool(const Row&)>& names_columns) {
  Fit fit{Separator::named(name)};
  FieldSplitter splitter(fit.separator, true);
  std::map<std::size_t, std::size_t> lines_by_width;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const bool closed = splitter.split(lines[i].substr(0, kLongestSample));
    const auto& fields = splitter.fields();
    const bool is_text = fit.separator.kind == Separator::Kind::kText;
    const bool only_in_dict = is_text && !fields.empty() && has(fields[0], " {");
    const bool ends_in_separator = is_text && name != "tab" && trim(lines[i]).ends_with(fit.separator.text);
    if (only_in_dict || (fields.size() + (closed ? 0 : 1) < 2 && !ends_in_separator)) {
      fit.leading += fit.split_lines == 0 ? 1 : 0;
      continue;
    }
    ++fit.split_lines;
    fit.even_lines = std::max(fit.even_lines, ++lines_by_width[fields.size()]);
    fit.broken += !closed || splitter.met_stray_quote() ? 1 : 0;
    fit.gaps += contains(fields, "") ? 1 : 0;
    if (i <= kTitleLines && names_columns(Row(fields.begin(), fields.end()))) fit.has_header = true;
  }
  return fit;
}

// Whether `outer` separates the columns and `mark` only stands inside them: "a b 1,5" or "gi|1 gi|2".
bool lies_inside_fields(std::string_view mark, const std::string& outer, std::span<const std::string_view> lines) {
  FieldSplitter splitter(Separator::named(outer), true);
  return std::all_of(lines.begin(), lines.end(), [&](std::string_view line) {
    splitter.split(line.substr(0, kLongestSample));
    const auto& fields = splitter.fields();
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (!has(fields[i], mark)) continue;
      if (fields[i].starts_with(mark) || fields[i].ends_with(mark)) return false;
      if (mark == "," ? i < 2 || !looks_numeric(fields[i]) : mark == ";" && i == 0) return false;
    }
    return fields.size() >= 2 && !splitter.met_stray_quote();
  });
}

}  // namespace

Separator find_separator(std::span<const std::string_view> lines,
                         const std::function<bool(const Row&)>& names_columns) {
  const auto fit = [&](const std::string& name) { return fit_of(name, lines, names_columns); };
  const Fit spaces = fit("space");
  const Fit aligned = fit("aligned");
  std::vector<Fit> fits;  // In order of preference.
  for (const std::string name : {"tab", ";", ",", "|", "::"}) {
    const Fit found = fit(name);
    if (found.split_lines == 0) continue;
    if (found.has_header && found.even_lines >= aligned.even_lines) return found.separator;
    // Tabs that only line columns up, or that take turns with spaces, are no exact separator.
    const bool loose = name == "tab" ? found.even_lines < std::max(aligned.even_lines, spaces.even_lines) &&
                                           (found.gaps > 0 || spaces.even_lines == lines.size())
                                     : lies_inside_fields(name, "space", lines) ||
                                           (name == "," && lies_inside_fields(name, "|", lines));
    if (!loose) fits.push_back(found);
  }
  if (spaces.has_header && spaces.even_lines == lines.size()) return spaces.separator;
  const bool names_hold_spaces = aligned.even_lines > spaces.even_lines && aligned.even_lines == aligned.split_lines;
  if (names_hold_spaces) fits.push_back(aligned);
  fits.push_back(spaces);
  return std::max_element(
             fits.begin(), fits.end(),
             [](const Fit& a, const Fit& b) { return std::pair(a.reach(), b.broken) < std::pair(b.reach(), a.broken); })
      ->separator;
}

}  // namespace rwne
