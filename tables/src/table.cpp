#include "stagecraft/tables/table.hpp"

#include <array>

namespace stagecraft::tables {

std::string_view Table::kind() const {
  static constexpr std::array kinds{"rk", "ark", "gark", "mri", "mri-sr", "merk", "mis", "mis"};
  static_assert(kinds.size() == std::variant_size_v<decltype(coefficients)>);
  return kinds.at(coefficients.index());
}

}  // namespace stagecraft::tables
