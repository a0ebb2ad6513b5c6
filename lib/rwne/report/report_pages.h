#pragma once

#include "rwne/experiment/results.h"
#include "rwne/store/run_folder.h"

namespace rwne {

std::string run_page(const RunFolder& run, const std::string& title_column, const Hooks& hooks);
std::string experiment_page(const Results& results);

/// Such as "Micro-F1" for micro_f1.
std::string measure_title(const std::string& field);

}  // namespace rwne
