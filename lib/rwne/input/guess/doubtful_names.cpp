#include "rwne/input/guess/doubtful_names.h"

#include <fmt/ranges.h>

#include <unordered_map>

#include "rwne/support/error.h"
#include "rwne/support/text.h"
#include "rwne/support/unicode.h"

namespace rwne {
namespace {

// An accented letter has two forms in Unicode, which look the same on a screen.
void doubt_unicode_forms(const Names& names, Reading& reading) {
  constexpr std::size_t kMostCompared = 1000;
  std::unordered_map<std::string, std::size_t> unusual;
  for (std::size_t node = 0; node < names.size() && unusual.size() < kMostCompared; ++node) {
    if (has_unusual_form(names[node])) unusual.emplace(look_alike_key(names[node]), node);
  }
  for (std::size_t node = 0; node < names.size() && !unusual.empty(); ++node) {
    if (has_unusual_form(names[node])) continue;
    const auto twin = unusual.find(look_alike_key(names[node]));
    if (twin == unusual.end()) continue;
    return reading.warn(
        "{} and {} are two nodes, in different Unicode forms; normalise the file to NFKC if they are one",
        quote(names[twin->second]), quote(names[node]));
  }
}

}  // namespace

void doubt_names(const Names& names, Reading& reading) {
  bool has_decimal_twin = false;
  bool has_space_twin = false;
  bool has_case_twin = false;
  bool has_stop_twin = false;
  for (std::size_t node = 0; node < names.size(); ++node) {
    const std::string_view name = names[node];
    // A data frame writes a column of ids as decimals once one cell is empty, and every node then comes in two.
    if (!has_decimal_twin && name.ends_with(".0") && names.find(name.substr(0, name.size() - 2))) {
      has_decimal_twin = true;
      reading.warn("names are text, so {} and {} are two nodes; write ids one way", quote(name),
                   quote(name.substr(0, name.size() - 2)));
      reading.notes.push_back(reading.warnings.back());
    }
    const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    if (!has_case_twin && std::any_of(name.begin(), name.end(), is_capital) && names.find(lowercase(name))) {
      has_case_twin = true;
      reading.note("letter case counts, so {} and {} are two nodes", quote(name), quote(lowercase(name)));
    }
    if (!has_stop_twin && name.ends_with('.') && names.find(name.substr(0, name.size() - 1))) {
      has_stop_twin = true;
      reading.note("a full stop counts, so {} and {} are two nodes", quote(name),
                   quote(name.substr(0, name.size() - 1)));
    }
    if (has_space_twin || !has(name, "\u00A0")) continue;
    std::string plain(name);
    for (std::size_t at = 0; (at = plain.find("\u00A0", at)) != std::string::npos;) plain.replace(at, 2, " ");
    has_space_twin = names.find(plain).has_value();
    if (has_space_twin)
      reading.warn("{} is two nodes, once with a no-break space; replace U+00A0 with a plain space", quote(plain));
  }
  doubt_unicode_forms(names, reading);
  for (const char* placeholder : {"-", "?", "\\N", "N/A", "#N/A", "NULL"}) {
    if (names.find(placeholder))
      reading.warn("{} is read as a node, which links all rows that have it; remove them if it marks a missing value",
                   quote(placeholder));
  }
}

std::vector<std::string> doubt_look_alikes(const Names& names, std::string_view kind) {
  std::unordered_map<std::string, std::size_t> first_with_key;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto [first, is_new] = first_with_key.emplace(look_alike_key(names[i]), i);
    if (is_new) continue;
    return {fmt::format("{} and {} are two {}; spell them one way if they are one", quote(names[first->second]),
                        quote(names[i]), kind)};
  }
  return {};
}

void refuse_garbled_names(const Names& names) {
  for (std::size_t node = 0; node < names.size(); ++node) {
    std::size_t run = 0;
    std::size_t longest_run = 0;
    bool has_letter = false;
    for (std::string_view rest = names[node]; !rest.empty(); rest.remove_prefix(utf8_length(rest))) {
      run = utf8_length(rest) > 1 ? run + 1 : 0;
      longest_run = std::max(longest_run, run);
      has_letter |= std::isalpha(static_cast<unsigned char>(rest[0])) != 0;
    }
    if (longest_run < (has_letter ? 4U : 2U)) continue;
    throw ContentError(
        "the text is not UTF-8, and as Windows-1252 it gives the name {}; set graph.encoding, such as to gbk, "
        "shift_jis or cp1251",
        quote(names[node]));
  }
}

}  // namespace rwne
