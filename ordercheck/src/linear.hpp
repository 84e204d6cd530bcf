// The dense linear algebra of this module, in double precision.
#pragma once

#include "stagecraft/tables/detail/kinds.hpp"

namespace stagecraft::detail::proving {

/// The largest r for which (I + rK)⁻¹ K and (I + rK)⁻¹ 1 have no entry below −slack, where K is A
/// with b as a further row (Kraaijevanger 1991). It may be infinite.
double absolute_monotonicity_radius(const Rows<double>& k, double slack);

}  // namespace stagecraft::detail::proving
