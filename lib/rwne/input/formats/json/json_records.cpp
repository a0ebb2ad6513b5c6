#include "rwne/input/formats/json/json_records.h"

#include <deque>
#include <unordered_map>

#include "rwne/input/guess/column_words.h"
#include "rwne/support/limits.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

class Records {
 public:
  explicit Records(NextItem next) : next_(std::move(next)) {
    constexpr std::size_t kRecordsForHeader = 10'000;
    while (first_records_.size() < kRecordsForHeader) {
      std::optional<JsonTree> record = next_();
      if (!record) break;
      for_each_cell(*record, "", [&](const std::string& key, const JsonTree& /*cell*/) { add_column(key); });
      first_records_.push_back(std::move(*record));
    }
  }

  const Row& header() const { return header_; }

  bool next(Row& row) {
    const std::optional<JsonTree> record = first_records_.empty() ? next_() : std::move(first_records_.front());
    if (!first_records_.empty()) first_records_.pop_front();
    if (!record) return false;
    row.assign(header_.size(), "");
    for_each_cell(*record, "", [&](const std::string& key, const JsonTree& cell) {
      if (const auto known = columns_.find(key); known != columns_.end()) {
        row[known->second] = cell.as_cell();
      } else if (is_weight_name(key)) {
        throw ContentError("{} may hold weights, but none of the first records has it; add it to the first",
                           quote(key));
      }
    });
    return true;
  }

 private:
  template <typename Visit>
  static void for_each_cell(const JsonTree& object, const std::string& path, const Visit& visit) {
    if (!object.is_object())
      throw ContentError("{} stands among records, and is none; correct it", quote(object.as_cell()));
    for (const JsonTree& item : object.items) {
      const std::string key = path + item.key.substr(0, limits::kNameBytes);
      if (item.is_object()) for_each_cell(item, key + ".", visit);
      if (!item.is_object()) visit(key, item);
    }
  }

  void add_column(const std::string& key) {
    if (columns_.emplace(key, header_.size()).second) header_.push_back(key);
    if (header_.size() <= limits::kRecordKeys) return;
    throw ContentError("the records have more keys than the limit of {}; keep those that you need",
                       limits::kRecordKeys);
  }

  NextItem next_;
  std::deque<JsonTree> first_records_;
  Row header_;
  std::unordered_map<std::string, std::size_t> columns_;
};

}  // namespace

CellRows rows_of_records(NextItem next) {
  const auto records = std::make_shared<Records>(std::move(next));
  return {json_format(), records->header(), [records](Row& row) { return records->next(row); }};
}

}  // namespace rwne
