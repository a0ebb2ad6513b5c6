#pragma once

// Version 1 of a run has no copy of its input. Version 3 has one, but tells of its reading only in words for people.

#include "rwne/input/dataset.h"

namespace rwne::migrate {

/// The run.json of the run in `folder`, in today's form.
Json upgraded_record(Json record, const std::filesystem::path& folder);

/// The same for what RunFolder::save_result() stored, less its checksum. Null if `saved` is of no earlier version.
Json upgraded_result(const Json& saved);

/// For a run without its copy: the graph and the features that `config` names, read by today's rules, or else with the
/// decisions in `record`. Throws InputError unless they are those that the run trained on.
Dataset read_as_recorded(const Json& record, Config config);

/// A run from before the popularity in its exports was fitted goes on exporting the same vectors.
inline bool exports_usual_popularity(const Json& record) { return !record.contains("chosen"); }

/// The "3" of "3 (rating)", as a summary describes a column.
inline std::string number_in(std::string_view described) {
  return std::string(described.substr(0, described.find(' ')));
}

}  // namespace rwne::migrate
