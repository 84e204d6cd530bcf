#pragma once

#include <string>
#include <string_view>

#include "stagecraft/ordercheck/refine.hpp"
#include "stagecraft/reports/detail/json.hpp"

namespace stagecraft::detail {

/// What was done to the table of this name, or why nothing could be.
std::string refinement_text(std::string_view name, const ordercheck::Refinement& refinement);

Json refinement_json(const ordercheck::Refinement& refinement);

}  // namespace stagecraft::detail
