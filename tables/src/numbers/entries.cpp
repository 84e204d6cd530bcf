#include "stagecraft/tables/detail/entries.hpp"

namespace stagecraft::detail {

std::string to_string(const Entry& entry) {
  std::string text = entry.array;
  for (const std::size_t index : entry.indices) {
    text.append("[").append(std::to_string(index + 1)).append("]");
  }
  return text;
}

std::optional<Coefficients<Surd>> exact_coefficients(const tables::Table& table) {
  RootField field;
  bool is_exact = true;
  auto result = map_entries(table.coefficients, [&](const Entry&, const Coefficient& x) {
    const std::optional<Surd>& value = x.data().exact;
    is_exact = is_exact && value && field.admit(*value);
    return is_exact ? *value : Surd();
  });
  if (!is_exact) return {};
  return result;
}

Coefficients<BigFloat> float_coefficients(const tables::Table& table) {
  FloatValues values;
  return map_entries(table.coefficients,
                     [&](const Entry&, const Coefficient& x) { return values(x); });
}

}  // namespace stagecraft::detail
