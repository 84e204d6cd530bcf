// Gaussian elimination on the stage equations, in power series cut off at the degree of R. The
// product of the pivots is the denominator, and its product with the series of R the numerator.
// No pivoting is needed, since at z = w = 0 the equations are triangular.
#include "region/expansion.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

/// sum += factor · x · y, cut off at `limit`. x is the sparser of the two.
void add_product(Bivariate& sum, double factor, const Bivariate& x, const Bivariate& y,
                 Powers limit) {
  if (x.empty() || y.empty()) return;
  const Powers p = x.powers();
  const Powers q = y.powers();
  sum.resize({std::max(sum.powers().z, std::min(limit.z, p.z + q.z - 1)),
              std::max(sum.powers().w, std::min(limit.w, p.w + q.w - 1))});
  for (std::size_t a = 0; a < p.z; ++a) {
    for (std::size_t b = 0; b < p.w; ++b) {
      const Complex scale = factor * x(a, b);
      if (scale == 0.0) continue;
      for (std::size_t c = 0; c < std::min(q.z, limit.z - a); ++c) {
        for (std::size_t d = 0; d < std::min(q.w, limit.w - b); ++d) {
          sum(a + c, b + d) += times(scale, y(c, d));
        }
      }
    }
  }
}

void divide_series(Bivariate& x, const Bivariate& divisor, Powers limit) {
  if (x.empty()) return;
  const Powers p = divisor.powers();
  x.resize({p.z > 1 ? limit.z : x.powers().z, p.w > 1 ? limit.w : x.powers().w});
  const Complex inverse = std::conj(divisor(0, 0)) / std::norm(divisor(0, 0));
  for (std::size_t a = 0; a < x.powers().z; ++a) {
    for (std::size_t b = 0; b < x.powers().w; ++b) {
      Complex rest = x(a, b);
      for (std::size_t c = 0; c < std::min(p.z, a + 1); ++c) {
        for (std::size_t d = c == 0 ? 1 : 0; d < std::min(p.w, b + 1); ++d) {
          rest -= times(divisor(c, d), x(a - c, b - d));
        }
      }
      x(a, b) = times(rest, inverse);
    }
  }
}

void add_monomial(Bivariate& p, Complex coefficient, std::size_t a = 0, std::size_t b = 0) {
  p.resize({std::max(p.powers().z, a + 1), std::max(p.powers().w, b + 1)});
  p(a, b) += coefficient;
}

/// Each row ends with its right-hand side. One more unknown, the last, equals the solution.
std::vector<std::vector<Bivariate>> series_rows(const Scheme<double>& scheme,
                                                const JointParts& parts, Complex z_fast) {
  StageEquations<Complex> equations =
      stage_equations(scheme, scheme.solution, [=](std::size_t) { return z_fast; });
  equations.push_back({0, {{scheme.solution, std::nullopt, 1}}});
  const std::size_t n = equations.size();
  std::vector<std::vector<Bivariate>> rows(n, std::vector<Bivariate>(n + 1));
  for (std::size_t i = 0; i < n; ++i) {
    add_monomial(rows[i][i], 1);
    add_monomial(rows[i][n], equations[i].constant);
    for (const auto& [stage, part, weight] : equations[i].terms) {
      const bool is_fast = part && part == parts.fast;  // A partition of a GARK table.
      add_monomial(rows[i][stage], is_fast ? -weight * z_fast : -weight,
                   part == parts.plane ? 1 : 0, part && part == parts.implicit ? 1 : 0);
    }
  }
  return rows;
}

}  // namespace

void Bivariate::resize(Powers powers) {
  if (powers.z == powers_.z && powers.w == powers_.w) return;
  Bivariate result(powers);
  for (std::size_t a = 0; a < std::min(powers.z, powers_.z); ++a) {
    for (std::size_t b = 0; b < std::min(powers.w, powers_.w); ++b) result(a, b) = (*this)(a, b);
  }
  *this = std::move(result);
}

/// A determinant has no higher degree in a variable than it has rows, or columns, that hold it.
Powers most_powers(const Scheme<double>& scheme, const JointParts& parts) {
  const StageEquations<Complex> equations =
      stage_equations(scheme, scheme.solution, [](std::size_t) { return Complex(); });
  const auto powers_of = [&](std::size_t part) {
    std::set<std::size_t> rows;
    std::set<std::size_t> columns;
    for (std::size_t i = 0; i < equations.size(); ++i) {
      for (const StageTerm<Complex>& term : equations[i].terms) {
        if (term.part != part) continue;
        rows.insert(i);
        columns.insert(term.stage);
      }
    }
    return std::min(rows.size(), columns.size()) + 1;
  };
  return {powers_of(parts.plane), parts.implicit ? powers_of(*parts.implicit) : 1};
}

Expansion expand(const Scheme<double>& scheme, const JointParts& parts, Complex z_fast,
                 Powers powers) {
  std::vector<std::vector<Bivariate>> rows = series_rows(scheme, parts, z_fast);
  const std::size_t n = rows.size();
  Expansion result;
  add_monomial(result.denominator, 1);
  for (std::size_t k = 0; k + 1 < n; ++k) {
    const Bivariate& pivot = rows[k][k];
    if (pivot.powers().z * pivot.powers().w > 1 || pivot(0, 0) != 1.0) {
      for (std::size_t j = k + 1; j <= n; ++j) divide_series(rows[k][j], pivot, powers);
      const Bivariate earlier = std::exchange(result.denominator, {});
      add_product(result.denominator, 1 / std::abs(pivot(0, 0)), pivot, earlier, powers);
    }
    for (std::size_t i = k + 1; i < n; ++i) {
      for (std::size_t j = k + 1; j <= n && !rows[i][k].empty(); ++j) {
        add_product(rows[i][j], -1, rows[i][k], rows[k][j], powers);
      }
    }
  }
  add_product(result.numerator, 1, result.denominator, rows[n - 1][n], powers);
  result.numerator.resize(powers);
  result.denominator.resize(powers);
  return result;
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
