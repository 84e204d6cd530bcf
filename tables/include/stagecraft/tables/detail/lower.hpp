// Lowers each kind of table to its stages. S needs S(int), + − * / and ==.
#pragma once

#include "stagecraft/tables/detail/lower/multirate.hpp"
#include "stagecraft/tables/detail/lower/recurrences.hpp"

namespace stagecraft::detail {

template <class S>
Scheme<S> lower(const Coefficients<S>& table) {
  return std::visit([](const auto& kind) { return lower(kind); }, table);
}

}  // namespace stagecraft::detail
