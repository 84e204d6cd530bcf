// The part of the objective that depends on error terms. It is to be small.
#pragma once

#include "optimise/measures.hpp"

namespace stagecraft::detail::designing {

/// With its derivative by each term, and a positive estimate of the second derivative.
struct Cost {
  double value = 0;
  Row<double> slopes{};
  Row<double> curvatures{};
};

/// The weighted logarithm of the method's error norm.
Cost method_cost(const Conditions& conditions, const Row<double>& terms);

/// Low where the estimate's next terms are small beside its leading ones, none of those vanishes,
/// and their norm is near `wanted`.
Cost embedding_cost(const Conditions& conditions, const Row<double>& terms, double wanted);

}  // namespace stagecraft::detail::designing
