#include "rwne/input/guess/doubtful_names.h"

#include <fmt/ranges.h>

#include <unordered_map>

#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
void doubt_names(const Names& names, Reading& reading) {
  bool has_decimal_twin = false;
  bool has_form_twin = false;
  bool has_case_twin = false;
  bool has_stop_twin = false;
  for (std::size_t node = 0; node < names.size(); ++node) {
    const std::string_view name = names[node];
    require_all_digits(name);
    // A data frame writes a column of ids as decimals once one cell is empty, and every node then comes in two.
    if (!has_decimal_twin && name.ends_with(".0") && names.find(name.substr(0, name.size() - 2))) {
      has_decimal_twin = true;
      reading.warn("names are text, so {} and {} are two nodes; write ids one way", quote(name),
                   quote(name.substr(0, name.size() - 2)));
      reading.notes.push_back(reading.warnings.back());
    }
    const auto may_have_case = [](char c) { return (c >= 'A' && c <= 'Z') || static_cast<signed char>(c) < 0; };
    if (!has_case_twin && std::ranges::any_of(name, may_have_case)) {
      const std::string lower = lowercase_letters(name);
      has_case_twin = lower != name && names.find(lower);
      if (has_case_twin) reading.note("letter case counts, so {} and {} are two nodes", quote(name), quote(lower));
    }
    if (!has_stop_twin && name.ends_with('.') && names.find(name.substr(0, name.size() - 1))) {
      has_stop_twin = true;
      reading.note("a full stop counts, so {} and {} are two nodes", quote(name),
                   quote(name.substr(0, name.size() - 1)));
    }
    if (has_form_twin || is_ascii(name)) continue;
    const std::string normal = normal_form(name);
    has_form_twin = normal != name && names.find(normal);
    if (has_form_twin) {
      reading.warn("{} and {} are two nodes, in different Unicode forms{}; normalise the file to NFKC if they are one",
                   quote(name), quote(normal), has(name, "\u00A0") ? ", one with a no-break space" : "");
    }
  }
  for (const char* placeholder : {"-", "?", "\\N", "N/A", "#N/A", "NULL"}) {
    if (names.find(placeholder))
      reading.warn("{} is read as a node, which links all rows that have it; remove them if it marks a missing value",
                   quote(placeholder));
  }
}

std::vector<std::string> doubt_look_alikes(const Names& names, std::string_view kind) {
  std::unordered_map<std::string, std::size_t> first_with_key;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto [first, is_new] =
        first_with_key.emplace(folded(names[i].substr(0, names[i].size() - (names[i].ends_with('.') ? 1 : 0))), i);
    if (is_new) continue;
    return {fmt::format("{} and {} are two {}; spell them one way if they are one", quote(names[first->second]),
                        quote(names[i]), kind)};
  }
  return {};
}

}  // namespace rwne
