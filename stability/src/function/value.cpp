#include <cmath>
#include <limits>

#include "equations.hpp"
#include "stagecraft/tables/detail/entries.hpp"
#include "stagecraft/tables/detail/lower.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "variables.hpp"

namespace stagecraft::stability {

std::complex<double> value(const tables::Table& table,
                           const std::map<std::string, std::complex<double>>& at) {
  using detail::BigFloat;
  using BigComplex = std::complex<BigFloat>;
  const detail::Scheme<double> outline = detail::double_scheme(table);
  double size = 1;
  for (const auto& [name, z] : at) {
    if (!std::isfinite(std::abs(z))) {
      throw InputError(detail::quote(name) + " must be finite. Give a large number instead.");
    }
    size = std::max(size, std::abs(z));
  }
  // Stiff stages cancel, by a power of |z|.
  const detail::Precision precision(100 + static_cast<int>(8 * std::log10(size)));
  std::vector<BigComplex> z(outline.parts.size());
  for (const auto& [name, x] : at) {
    z[detail::part_taking(outline, name)] += BigComplex(x.real(), x.imag());
  }
  const detail::Scheme<BigFloat> scheme = detail::lower(detail::float_coefficients(table));
  const auto z_of = [&](std::size_t part) { return z[part]; };
  const auto stages = solve_stages(detail::stage_equations(scheme, scheme.solution, z_of), z);
  if (!stages) return std::numeric_limits<double>::infinity();
  const BigComplex& result = (*stages)[scheme.solution];
  return {static_cast<double>(result.real()), static_cast<double>(result.imag())};
}

}  // namespace stagecraft::stability
