#pragma once

// The map of a model's nodes, as inline SVG with a legend.

#include "rwne/query/answerer.h"

namespace rwne {

/// A section of the report, which assets/map.js lets people search, colour and point at.
std::string map_section(const Answerer& answerer, const std::optional<Labels>& labels, const Titles& titles,
                        const Hooks& hooks);

/// A small one, coloured by cluster, that needs no script and no style sheet.
std::string still_map(const Answerer& answerer, const Hooks& hooks = {});

}  // namespace rwne
