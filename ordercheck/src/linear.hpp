// The dense linear algebra of this module, in double precision.
#pragma once

#include <memory>

#include "stagecraft/tables/detail/kinds.hpp"

namespace stagecraft::detail::proving {

/// The largest r for which (I + rK)⁻¹ K and (I + rK)⁻¹ 1 have no entry below −slack, where K is A
/// with b as a further row (Kraaijevanger 1991). It may be infinite.
double absolute_monotonicity_radius(const Rows<double>& k, double slack);

/// Least-squares solutions of least norm, for a matrix of any shape and rank. A direction in which
/// the matrix is no larger than its own round-off counts as null.
class LeastSquares {
 public:
  explicit LeastSquares(const Rows<double>& matrix);

  Row<double> solve(const Row<double>& right_side) const;

 private:
  struct Factors;
  std::shared_ptr<const Factors> factors_;
};

}  // namespace stagecraft::detail::proving
