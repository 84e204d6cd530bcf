// Recovers the digits that a table lost in print.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stagecraft/ordercheck/check.hpp"

namespace stagecraft::ordercheck {

struct RefineOptions {
  int digits = 50;         ///< No residual is to exceed 10^−digits.
  bool fractions = false;  ///< Write an entry as a simple fraction where it is one.
  ProgressCallback progress{};
};

struct Refinement {
  std::optional<tables::Table> table{};  ///< Nothing if no table nearby meets the conditions,
  std::string failure{};                 ///< and then why.
  int order = 0;                         ///< As claimed, or else as it nearly holds.
  std::optional<int> embedded_order{};
  double digits_before = 0;  ///< −log₁₀ of the largest residual; infinite if that is exactly zero.
  double digits_after = 0;
  std::size_t changed = 0;    ///< Entries.
  double moved = 0;           ///< The largest change of an entry,
  std::string moved_entry{};  ///< and which one that is.
  std::vector<std::string> warnings{};
};

/// The nearest table that meets its order conditions to the given digits. Zeros and short exact
/// entries stay, entries that are equal stay equal, and so do abscissae; stages keep their order.
Refinement refine(const tables::Table& table, const RefineOptions& options = {});

}  // namespace stagecraft::ordercheck
