#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rwne::html {

/// Safe as an element's text and as a quoted attribute. Everything from a user's files goes through it.
std::string escape(std::string_view text);

/// `content` is markup; the other arguments are text.
std::string section(std::string_view title, std::string_view content, std::string_view note = "");
std::string page(std::string_view title, std::string_view subtitle, std::string_view content);

/// Names and values, both text.
std::string facts(const std::vector<std::pair<std::string, std::string>>& entries);
/// Rows of text under `header`. A click on a column's name sorts by it.
std::string sortable_table(const std::vector<std::string>& header, const std::vector<std::vector<std::string>>& rows);

}  // namespace rwne::html
