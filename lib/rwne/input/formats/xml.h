#pragma once

#include <functional>
#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "rwne/input/containers/text_source.h"

namespace rwne {

/// An element's name without its namespace prefix.
std::string_view local_name(pugi::xml_node element);

/// Whether an element that holds only blanks has them as its text.
enum class Blanks { kAreLayout, kAreText };

/// Parses `text`, whose root must be `root`, and calls `visit` on each element in order. A ContentError from `visit`
/// gets that element's line. pugixml never fetches or expands entities, and files that declare any are refused.
void visit_xml(TextSource& text, std::string_view root, const std::function<void(pugi::xml_node)>& visit,
               Blanks blanks = Blanks::kAreLayout);

}  // namespace rwne
