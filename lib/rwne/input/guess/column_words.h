#pragma once

// What the words above a column say of its content.

#include <string>
#include <string_view>

namespace rwne {

enum class NodeKind {
  kUnknown,
  kPosition,  // Says where a node stands, not what it is: parent, left, cited.
  kPerson,
  kThing,
};

/// The word without what only says that it identifies something: "movieId" gives "movie".
std::string stem_of(std::string_view cell);
NodeKind kind_of(std::string_view cell);
/// Such as "userId" or "plant_id", but not "id" or "acid".
bool is_id_name(std::string_view cell);
/// Such as "userId", "customer" or "film".
bool names_kind_of_node(std::string_view cell);
/// Whether it names what people buy, watch or read, which is the likeliest of things to be an end.
bool is_goods_name(std::string_view cell);
bool is_time_name(std::string_view cell);
bool is_relation_name(std::string_view cell);
/// Whether a column of this name identifies a row's event: order_id, transaction.
bool is_event_name(std::string_view cell);
/// Whether a column or attribute of this name usually holds weights.
bool is_weight_name(std::string_view name);
/// Such as "rating", "Book-Rating" and "stars", but not "avg_rating".
bool is_rating_name(std::string_view name);
/// Whether a cell between two ends only shows that they are joined, as "->" does.
bool is_arrow(std::string_view cell);
/// Whether a column of this name says if a row's link came about: label, is_click.
bool is_outcome_name(std::string_view name);
/// Whether a column of this name holds amounts of something: quantity, unit_price.
bool is_measure_name(std::string_view name);
/// Whether it holds how much was bought or paid. A discount or a profit may be negative in a purchase.
bool is_purchase_amount_name(std::string_view name);
/// Whether numbers in a column of this name stand for things: zip, store_id, category.
bool is_code_name(std::string_view name);
/// Whether a column of this name usually numbers the rows.
bool is_index_name(std::string_view name);

}  // namespace rwne
