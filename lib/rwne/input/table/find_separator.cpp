#include "rwne/input/table/find_separator.h"

#include <map>

#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::size_t kTitleLines = 5;        // So many lines at the top may lack the separator.
constexpr std::size_t kLongestSample = 4096;  // Bytes of a line. Its start shows its separator.

// How well one separator explains the lines.
struct Fit {
  Separator separator;
  std::size_t split_lines = 0;  // With two fields or more.
  std::size_t leading = 0;      // Lines before the first of those: titles, perhaps.
  std::size_t even_lines = 0;   // With the commonest number of fields.
  std::size_t gaps = 0;         // With an empty field.
  std::size_t broken = 0;       // With a quote out of place.
  bool has_header = false;

  // The lines that it explains, as rows or as titles above them.
  std::size_t reach() const {
    const bool has_titles = split_lines > 1 && leading <= kTitleLines;
    return split_lines + (has_titles ? leading : 0);
  }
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
    const std::size_t begun_fields = fields.size() + (closed ? 0 : 1);
    const bool is_split = begun_fields >= 2 || ends_in_separator;
    if (only_in_dict || !is_split) {
      fit.leading += fit.split_lines == 0 ? 1 : 0;
      continue;
    }
    ++fit.split_lines;
    ++lines_by_width[fields.size()];
    fit.even_lines = std::max(fit.even_lines, lines_by_width[fields.size()]);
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
      const bool is_weight = i >= 2 && looks_numeric(fields[i]);
      if (mark == "," && !is_weight) return false;
      if (mark == ";" && i == 0) return false;
    }
    return fields.size() >= 2 && !splitter.met_stray_quote();
  });
}

struct Fits {
  std::span<const std::string_view> lines;
  Fit spaces;
  Fit aligned;
  std::vector<Fit> marks;  // Those that split any line, in order of preference.
};

// Tabs that only line columns up, or that take turns with spaces, are no exact separator.
bool is_no_separator(const Fit& mark, const Fits& fits) {
  const std::string& text = mark.separator.text;
  if (text == "\t") {
    const bool blanks_fit_better = mark.even_lines < std::max(fits.aligned.even_lines, fits.spaces.even_lines);
    return blanks_fit_better && (mark.gaps > 0 || fits.spaces.even_lines == fits.lines.size());
  }
  return lies_inside_fields(text, "space", fits.lines) || (text == "," && lies_inside_fields(text, "|", fits.lines));
}

std::optional<Separator> mark_in_header(const Fits& fits) {
  for (const Fit& mark : fits.marks) {
    if (mark.has_header && mark.even_lines >= fits.aligned.even_lines) return mark.separator;
  }
  return std::nullopt;
}

std::optional<Separator> blanks_in_header(const Fits& fits) {
  return answer_if(fits.spaces.has_header && fits.spaces.even_lines == fits.lines.size(), fits.spaces.separator);
}

std::optional<Separator> widest_reach(const Fits& fits) {
  std::vector<Fit> candidates;
  for (const Fit& mark : fits.marks) {
    if (!is_no_separator(mark, fits)) candidates.push_back(mark);
  }
  const Fit& aligned = fits.aligned;
  const bool names_hold_spaces =
      aligned.even_lines > fits.spaces.even_lines && aligned.even_lines == aligned.split_lines;
  if (names_hold_spaces) candidates.push_back(aligned);
  candidates.push_back(fits.spaces);
  const auto is_worse = [](const Fit& a, const Fit& b) {
    return std::pair(a.reach(), b.broken) < std::pair(b.reach(), a.broken);
  };
  return std::max_element(candidates.begin(), candidates.end(), is_worse)->separator;
}

constexpr Rule<Fits, Separator> kSeparatorRules[] = {
    {"it splits a known header", "from;to / a,1;b", mark_in_header},
    {"blanks split a known header, and every row evenly", "from to / a,1 b,2", blanks_in_header},
    {"it splits the most lines", "a b,c d / c d,e", widest_reach},
};

}  // namespace

Decision<Separator> find_separator(std::span<const std::string_view> lines,
                                   const std::function<bool(const Row&)>& names_columns) {
  Fits fits{lines, fit_of("space", lines, names_columns), fit_of("aligned", lines, names_columns), {}};
  for (const char* name : {"tab", ";", ",", "|", "::", "\x01"}) {
    const Fit mark = fit_of(name, lines, names_columns);
    if (mark.split_lines > 0) fits.marks.push_back(mark);
  }
  return decide(kSeparatorRules, fits);
}

}  // namespace rwne
