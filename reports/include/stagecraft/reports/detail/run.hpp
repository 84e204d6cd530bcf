#pragma once

#include "stagecraft/reports/detail/json.hpp"
#include "stagecraft/testset/run.hpp"

namespace stagecraft::detail {

Json stats_json(const Stats& stats);
Json run_json(const testset::Run& run);
std::string run_text(const testset::Run& run);

}  // namespace stagecraft::detail
