// What a change to a table must achieve to count as mending it.
#pragma once

#include <algorithm>

#include "examiner.hpp"

namespace stagecraft::detail::proving {

using Places = std::vector<std::size_t>;
/// The conditions that a mended table meets, order by order.
using Goal = std::vector<std::vector<Condition>>;

/// A least-squares fit may leave one condition somewhat worse than the true value would.
inline constexpr double allowance_for_fit = 3;

inline bool nearly_holds(const Finding& finding) {
  return std::abs(finding.residual) <= allowance_for_fit * finding.tolerance;
}

inline bool nearly_hold(const std::vector<Finding>& findings) {
  return std::ranges::all_of(findings, nearly_holds);
}

/// Adds a warning for each exchange of two rows, or of two neighbours, that meets the goal.
void search_for_exchanges(const Subject& subject, Forest& forest, const Goal& goal,
                          std::vector<std::string>& warnings);

}  // namespace stagecraft::detail::proving
