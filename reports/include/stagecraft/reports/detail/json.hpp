#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace stagecraft::detail {

using Json = nlohmann::ordered_json;

/// Indented text with a final newline. Infinities become "inf" and "-inf", and NaN becomes null.
std::string json_text(Json value);

}  // namespace stagecraft::detail
