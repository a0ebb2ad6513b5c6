#include "rwne/input/guess/column_words.h"

#include <array>

#include "rwne/input/table/table.h"
#include "rwne/support/text.h"

namespace rwne {
namespace {

constexpr std::string_view kPositions =
    " source target src dst dest from to left right lhs rhs head tail parent child node vertex neighbor neighbour "
    "first "
    "second other next previous prev related similar cited citing cites reference ref citation predecessor successor "
    "origin destination start end dependency dependent ancestor descendant partner bait prey regulator tf in out ";
constexpr std::string_view kPeople =
    " user u customer client person people member employee manager boss supervisor friend follower followee following "
    "followed author coauthor actor student teacher advisor mentor mentee patient doctor buyer seller reviewer rater "
    "ratee voter player winner loser sender receiver recipient caller callee visitor reader listener viewer shopper "
    "subscriber account owner director lender borrower payer payee trustor trustee contact colleague developer "
    "reportsto kunde cliente usuario utilisateur nutzer ";
constexpr std::string_view kThings =
    " item product movie film book isbn asin sku stock song track album artist playlist tag hashtag genre category "
    "group "
    "paper article document doc page post video game app recipe ingredient course class business restaurant hotel "
    "venue location place poi store shop merchant brand company project repo repository skill job event topic keyword "
    "term word drug disease gene protein compound symptom pathway species plant anime joke news ad question "
    "subreddit forum channel club committee school order basket invoice session playlist produkt artikel producto "
    "produit ";

bool lists(std::string_view words, const std::string& word) { return has(words, " " + word + " "); }

}  // namespace

std::string stem_of(std::string_view cell) {
  std::string word(without_last_digits(header_word(cell)));
  if (word == "uid") return "user";
  if (word == "iid") return "item";
  for (const std::string_view ending : {"ids", "id", "idx", "index", "name", "key", "code", "number", "no", "title"}) {
    if (word.size() > ending.size() && word.ends_with(ending)) return word.substr(0, word.size() - ending.size());
  }
  return word;
}

NodeKind kind_of(std::string_view cell) {
  std::string word = stem_of(cell);
  if (word.size() < 2) return NodeKind::kPosition;
  const std::string singular = word.ends_with('s') ? word.substr(0, word.size() - 1) : word;
  for (const std::string& form : {word, singular}) {
    if (lists(kPositions, form)) return NodeKind::kPosition;
    if (lists(kPeople, form)) return NodeKind::kPerson;
    if (lists(kThings, form)) return NodeKind::kThing;
  }
  return NodeKind::kUnknown;
}

bool is_id_name(std::string_view cell) {
  const std::string lower = lowercase(cell);
  constexpr std::size_t kShortestIdName = 4;  // "u_id"
  if (cell.size() < kShortestIdName || !lower.ends_with("id")) return false;
  const char before = cell[cell.size() - 3];
  const bool is_camel_case = cell[cell.size() - 2] == 'I' && before >= 'a' && before <= 'z';
  return is_camel_case || has("_-. ", {&before, 1}) || kind_of(cell) != NodeKind::kUnknown;
}

bool names_kind_of_node(std::string_view cell) { return is_id_name(cell) || kind_of(cell) >= NodeKind::kPerson; }

bool is_goods_name(std::string_view cell) {
  return lists(" item product movie film book isbn asin sku stock song track article game video artikel ",
               stem_of(cell));
}

bool is_time_name(std::string_view cell) {
  const std::string word = header_word(cell);
  return word.ends_with("time") || word.ends_with("timestamp") || word.starts_with("date") ||
         is_one_of(word, {"t", "ts", "year", "month", "week", "day", "createdat", "orderdate", "invoicedate", "datum"});
}

bool is_relation_name(std::string_view cell) {
  return is_one_of(stem_of(cell), {"relation", "rel", "r", "relationship", "relationtype", "predicate", "property",
                                   "type", "edgetype", "interaction", "label", "action", "eventtype"});
}

bool is_event_name(std::string_view cell) {
  return is_one_of(stem_of(cell),
                   {"order", "transaction", "rating", "review", "event", "interaction", "record", "invoice", "purchase",
                    "link", "message", "trip", "visit", "sale", "line", "rownum", "row"});
}

bool is_weight_name(std::string_view name) {
  const std::string word = header_word(name);
  return word.ends_with("weight") ||
         is_one_of(word, {"weights", "w", "wt", "value", "score", "combinedscore", "count", "strength", "frequency",
                          "freq", "similarity", "confidence", "rating", "gewicht", "poids", "peso"});
}

bool is_rating_name(std::string_view name) {
  const std::string word = header_word(name.substr(0, name.find(':', 1)));
  const bool is_of_many = has(word, "avg") || has(word, "average") || has(word, "mean") || word.starts_with("num");
  return !is_of_many && (word.ends_with("rating") || is_one_of(word, {"ratings", "stars", "overall", "bewertung"}));
}

bool is_arrow(std::string_view cell) { return is_one_of(cell, {"->", "--", "-", "=>", "\u2192", "<->"}); }

bool is_outcome_name(std::string_view name) {
  const std::string word = header_word(name);
  return is_one_of(word.starts_with("is") ? word.substr(2) : word,
                   {"label", "click", "clicked", "clk", "like", "liked", "bought", "purchased", "link", "linked",
                    "edge", "relevant", "positive", "recommended", "interaction", "response", "outcome", "y"});
}

bool is_measure_name(std::string_view name) {
  const std::string word = header_word(name);
  const std::array endings{"quantity", "qty",      "price",   "amount", "total", "rating", "stars", "score", "duration",
                           "distance", "discount", "revenue", "sales",  "cost",  "plays",  "views", "menge", "preis"};
  const bool is_count = word.ends_with("count") && !word.ends_with("account");
  return word == "age" || is_count ||
         std::any_of(endings.begin(), endings.end(), [&](const char* end) { return word.ends_with(end); });
}

bool is_purchase_amount_name(std::string_view name) {
  const std::string word = header_word(name);
  const auto holds = [&](const char* part) { return has(word, part); };
  const std::array amounts{"quantit", "qty",    "units",  "amount", "total",    "price",   "revenue", "sales",
                           "menge",   "anzahl", "betrag", "preis",  "cantidad", "importe", "montant", "aantal"};
  const std::array others{"discount", "coupon", "promo",   "rabatt", "tax",     "fee",  "shipping", "profit", "margin",
                          "adjust",   "change", "diff",    "delta",  "balance", "left", "stock",    "onhand", "round",
                          "score",    "growth", "voucher", "gift",   "refund",  "log",  "std",      "norm",   "scaled"};
  return (std::ranges::any_of(amounts, holds) || word == "amt") && std::ranges::none_of(others, holds);
}

bool is_code_name(std::string_view name) {
  const std::string word = header_word(name);
  const std::array endings{"code", "zip", "category", "type", "phone"};
  return is_id_name(name) ||
         std::any_of(endings.begin(), endings.end(), [&](const char* end) { return word.ends_with(end); }) ||
         is_one_of(word, {"id",       "plz",        "postal", "sku",    "isbn",  "ean",     "upc",
                          "class",    "group",      "kind",   "region", "state", "country", "city",
                          "district", "department", "dept",   "store",  "brand", "genre",   "occupation"});
}

bool is_index_name(std::string_view name) {
  return is_one_of(header_word(name), {"", "id", "index", "row", "edge", "edgeid", "no", "nr", "unnamed0"});
}

}  // namespace rwne
