#pragma once

#include <complex>
#include <vector>

#include "stagecraft/tables/detail/kinds.hpp"
#include "stagecraft/tables/detail/multiprecision.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

template <class X>
X horner(const Row<BigFloat>& p, const X& x) {
  X sum(0);
  for (std::size_t k = p.size(); k-- > 0;) {
    sum *= x;
    sum += p[k];
  }
  return sum;
}

/// The x > 0 at which p changes sign, ascending, to the precision of a double. The first and the
/// last coefficient are not zero.
std::vector<double> sign_changes(const Row<BigFloat>& p);

/// All roots, each near enough for p to be at the level of round-off. The first and the last
/// coefficient are not zero.
std::vector<std::complex<double>> complex_roots(const Row<BigFloat>& p);

}  // namespace dahlquist
}  // namespace stagecraft::detail
