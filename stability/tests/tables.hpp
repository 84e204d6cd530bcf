// Tables that the tests build.
#pragma once

#include <fmt/format.h>

#include <limits>
#include <string>
#include <vector>

#include "stagecraft/tables/detail/entries.hpp"

namespace stagecraft::stability {

inline constexpr double inf = std::numeric_limits<double>::infinity();

using Texts = std::vector<std::string>;

inline std::string json_row(const Texts& row) {
  return fmt::format("[\"{}\"]", fmt::join(row, "\", \""));
}

inline tables::Table rk_table(const std::vector<Texts>& A, const Texts& b) {
  Texts rows;
  for (const Texts& row : A) rows.push_back(json_row(row));
  return tables::parse(
      fmt::format(R"({{"kind": "rk", "A": [{}], "b": {}}})", fmt::join(rows, ", "), json_row(b)));
}

/// Euler steps of the given lengths, one after another: R = Π (1 + length z).
inline tables::Table euler_steps(const Texts& lengths) {
  std::vector<Texts> A{{"0"}};
  for (auto end = lengths.begin() + 1; end != lengths.end(); ++end) {
    A.emplace_back(lengths.begin(), end);
  }
  return rk_table(A, lengths);
}

/// The table as someone would type it, to so many significant digits.
inline tables::Table typed_to(int digits, tables::Table table) {
  const detail::Precision precision(80);
  table.coefficients = detail::map_entries(
      table.coefficients, [&](const detail::Entry&, const detail::Coefficient& x) {
        return detail::parse_coefficient(detail::float_value(x).str(digits));
      });
  return table;
}

}  // namespace stagecraft::stability
