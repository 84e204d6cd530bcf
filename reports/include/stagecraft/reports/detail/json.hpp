#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

namespace stagecraft::detail {

using Json = nlohmann::ordered_json;

/// The number, or null.
Json json_or_null(const std::optional<double>& number);

/// Indented text with a final newline. Infinities become "inf" and "-inf", and NaN becomes null.
std::string json_text(Json value);

}  // namespace stagecraft::detail
