#include "function/exact.hpp"

#include <cmath>
#include <set>
#include <string>

#include "stagecraft/tables/detail/entries.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

/// The work is cubic in the stages, on numbers that gather the digits of all distinct entries.
bool is_affordable(const Rk<Surd>& table) {
  std::set<std::string> entries;
  for (const Surd& x : table.b) entries.insert(to_string(x));
  for (const Row<Surd>& row : table.A) {
    for (const Surd& x : row) entries.insert(to_string(x));
  }
  double digits = 0;
  for (const std::string& text : entries) digits += static_cast<double>(text.size());
  return digits < 1e5 && digits * std::pow(static_cast<double>(table.b.size()), 3) < 1e8;
}

/// Returns the quotient, and leaves the remainder in p.
Row<Surd> divide_polynomial(Row<Surd>& p, const Row<Surd>& divisor) {
  if (p.size() < divisor.size()) return {};
  Row<Surd> quotient(p.size() - divisor.size() + 1);
  const Surd inverse = Surd(1) / divisor.back();
  for (std::size_t k = quotient.size(); k-- > 0;) {
    quotient[k] = p[k + divisor.size() - 1] * inverse;
    for (std::size_t j = 0; j < divisor.size(); ++j) p[k + j] -= quotient[k] * divisor[j];
  }
  drop_zero_top(p);
  return quotient;
}

void scale_polynomial(Row<Surd>& p, const Surd& factor) {
  for (Surd& x : p) x *= factor;
}

/// Euclid's algorithm. The result has the constant term 1, as both arguments have.
Row<Surd> common_factor(Row<Surd> p, Row<Surd> q) {
  while (q.size() > 1) {
    scale_polynomial(q, Surd(1) / q.back());
    divide_polynomial(p, q);
    p.swap(q);
  }
  if (!q.empty()) return {Surd(1)};
  scale_polynomial(p, Surd(1) / p.front());
  return p;
}

}  // namespace

std::optional<Ratio<Surd>> exact_ratio(const tables::Table& table, SelectedStage selected) {
  const std::optional<Coefficients<Surd>> coefficients = exact_coefficients(table);
  if (!coefficients) return std::nullopt;
  const Rows<Surd> A = part_matrix(lower(*coefficients), selected.part);
  const Rk<Surd> part = butcher_table(A, used_stages(A, selected.stage), selected.stage);
  if (!is_affordable(part)) return std::nullopt;
  auto [P, Q] = stability_ratio(part);
  drop_zero_top(P);
  drop_zero_top(Q);
  const Row<Surd> factor = common_factor(P, Q);
  return Ratio<Surd>{divide_polynomial(P, factor), divide_polynomial(Q, factor)};
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
