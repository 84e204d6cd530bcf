#pragma once

#include "stagecraft/reports/detail/json.hpp"
#include "stagecraft/testset/scores.hpp"

namespace stagecraft::detail {

Json scores_json(const std::vector<testset::Score>& scores);
std::string scores_text(const std::vector<testset::Score>& scores);

}  // namespace stagecraft::detail
