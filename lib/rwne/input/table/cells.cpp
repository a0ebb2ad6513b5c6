#include "rwne/input/table/cells.h"

#include <cmath>

#include "rwne/input/table/numbers.h"
#include "rwne/support/text.h"

namespace rwne {

Cells::Cells(std::span<const Row> rows, std::size_t column) {
  for (const Row& row : rows) {
    if (column < row.size() && !row[column].empty()) cells_.emplace_back(row[column]);
  }
  distinct_.insert(cells_.begin(), cells_.end());
}

bool Cells::numeric() const { return most(looks_numeric); }

bool Cells::whole_numbers() const {
  return all([](std::string_view cell) { return parse_count(cell).has_value(); });
}

bool Cells::times() const { return all(looks_like_time); }

bool Cells::moments() const {
  constexpr std::size_t kYearDigits = 4;
  return all([](std::string_view cell) {
    return looks_like_date(cell) || (cell.size() > kYearDigits && looks_like_time(cell));
  });
}

bool Cells::count_rows() const {
  const auto breaks_count = [](std::string_view a, std::string_view b) {
    return parse_count(b) != parse_count(a).value_or(0) + 1;
  };
  return whole_numbers() && std::adjacent_find(cells_.begin(), cells_.end(), breaks_count) == cells_.end();
}

bool Cells::number_rows() const {
  if (empty()) return false;
  const std::string_view prefix = without_last_digits(cells_[0]);
  const std::optional<std::uint64_t> first = parse_count(cells_[0].substr(prefix.size()));
  for (std::size_t i = 0; i < size(); ++i) {
    if (!first || !cells_[i].starts_with(prefix) || parse_count(cells_[i].substr(prefix.size())) != *first + i)
      return false;
  }
  return true;
}

bool Cells::are_grouped() const {
  std::size_t groups = 0;
  for (std::size_t i = 0; i < size(); ++i) groups += i == 0 || cells_[i] != cells_[i - 1] ? 1 : 0;
  return groups == distinct_.size();
}

// Amounts differ in size. Codes are padded, or all of one length, or close together far from 0.
bool Cells::look_like_codes() const {
  constexpr double kLeastLongCode = 10'000;
  constexpr double kLeastShortCode = 1000;
  if (!whole_numbers()) return false;
  if (any([](std::string_view cell) { return cell.size() > 1 && cell[0] == '0'; })) return true;
  const bool are_round = all([](std::string_view cell) { return cell.ends_with('0'); });
  if (!has_enough() || distinct().size() < 3 || are_round) return false;
  const double low = quantile(0.05);
  const double high = quantile(0.95);
  const bool have_one_length = std::floor(std::log10(low)) == std::floor(std::log10(high));
  return (low >= kLeastLongCode && have_one_length) || (low >= kLeastShortCode && high <= 1.2 * low);
}

double Cells::quantile(double share) const {
  std::vector<std::uint64_t> numbers(size());
  for (std::size_t i = 0; i < size(); ++i) numbers[i] = parse_count(cells_[i]).value_or(0);
  std::sort(numbers.begin(), numbers.end());
  return static_cast<double>(numbers[static_cast<std::size_t>(share * static_cast<double>(size() - 1))]);
}

std::size_t Cells::shared_with(const Cells& other) const {
  const auto is_shared = [&](std::string_view cell) { return other.distinct_.contains(cell); };
  return static_cast<std::size_t>(std::count_if(distinct_.begin(), distinct_.end(), is_shared));
}

std::size_t filled_cells(const Row& row) { return row.size() - static_cast<std::size_t>(std::ranges::count(row, "")); }

std::size_t widest_row(std::span<const Row> rows) {
  std::size_t width = 0;
  for (const Row& row : rows) width = std::max(width, row.size());
  return width;
}

bool is_even(std::span<const Row> rows) {
  return !rows.empty() &&
         std::all_of(rows.begin(), rows.end(), [&](const Row& row) { return row.size() == rows[0].size(); });
}

}  // namespace rwne
