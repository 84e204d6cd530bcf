// What a table's rounding can explain.
//
// A quantity is computed for the table as written and for variants of it, each with one entry moved
// by its uncertainty. The sum of the changes bounds the quantity's error to first order. One more
// variant, at half the precision, bounds the error of the arithmetic itself.
#pragma once

#include <vector>

#include "function/ratio.hpp"
#include "stagecraft/tables/detail/multiprecision.hpp"
#include "variables.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// The largest uncertainty of any entry; 0 if all are exact.
double table_uncertainty(const tables::Table& table);

struct PartVariants {
  std::vector<Rk<BigFloat>> tables;     ///< The first is the table as written.
  std::vector<Ratio<BigFloat>> ratios;  ///< Without the top terms that rounding explains.
  bool rounded = false;
};

/// Call it under a Precision of `digits`.
PartVariants part_variants(const tables::Table& table, SelectedStage selected, int digits);

/// The bound on the error of quantity(variants[0]).
template <class Variant, class Quantity>
BigFloat spread(const std::vector<Variant>& variants, Quantity quantity) {
  const BigFloat centre = quantity(variants.front());
  BigFloat sum = 0;
  for (std::size_t v = 1; v < variants.size(); ++v) sum += abs(quantity(variants[v]) - centre);
  return sum + abs(quantity(variants.back()) - centre);  // That of the arithmetic counts twice.
}

template <class Variant, class Quantity>
bool may_be_zero(const std::vector<Variant>& variants, Quantity quantity) {
  return abs(quantity(variants.front())) <= spread(variants, quantity);
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
