#pragma once

#include <string>

#include "stagecraft/ordercheck/conditions.hpp"
#include "stagecraft/reports/detail/json.hpp"

namespace stagecraft::detail {

/// A list to read, an align* environment, or a Python module, as the conditions' language says.
std::string conditions_text(const ordercheck::Conditions& conditions);

Json conditions_json(const ordercheck::Conditions& conditions);

}  // namespace stagecraft::detail
