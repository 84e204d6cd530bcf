#include "stagecraft/reports/detail/json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

namespace stagecraft::detail {
namespace {

void spell_infinities(Json& value) {
  if (value.is_structured()) {
    for (Json& element : value) spell_infinities(element);
  } else if (value.is_number_float() && std::isinf(value.get<double>())) {
    value = value.get<double>() > 0 ? "inf" : "-inf";
  }
}

}  // namespace

Json json_or_null(const std::optional<double>& number) { return number ? Json(*number) : Json(); }

std::string json_text(Json value) {
  spell_infinities(value);
  return value.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace stagecraft::detail
