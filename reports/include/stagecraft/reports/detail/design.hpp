#pragma once

#include <string>
#include <string_view>

#include "stagecraft/design/design.hpp"
#include "stagecraft/reports/detail/json.hpp"

namespace stagecraft::detail {

/// What the search for the table of this name found, or why it found nothing.
std::string design_text(std::string_view name, const design::Design& design);

Json design_json(const design::Design& design);

}  // namespace stagecraft::detail
