// R(z) of one part alone, as a ratio of polynomials. S is Surd or BigFloat.
#pragma once

#include <vector>

#include "equations.hpp"
#include "stagecraft/tables/detail/kinds.hpp"
#include "stagecraft/tables/detail/lower.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// Polynomials run from the constant term up.
template <class S>
struct Ratio {
  Row<S> numerator;
  Row<S> denominator;
};

template <class S>
void drop_zero_top(Row<S>& p) {
  while (!p.empty() && p.back().is_zero()) p.pop_back();
}

/// With the other parts at zero, every scheme is a Runge–Kutta method: Z = 1 + z A Z.
template <class S>
Rows<S> part_matrix(const Scheme<S>& scheme, std::size_t part) {
  const auto no_fast_part = [](const FastSolve<S>&, std::size_t count) {
    FastResponse<S> response{S(1), {}};
    for (int k = 1; response.moments.size() < count; ++k) response.moments.push_back(S(1) / S(k));
    return response;
  };
  const std::size_t n = scheme.stages.size();
  Rows<S> A(n, Row<S>(n, S(0)));
  for (std::size_t i = 0; i < n; ++i) {
    for (const StageTerm<S>& term : stage_equation<S>(scheme.stages[i], no_fast_part).terms) {
      if (term.part == part) A[i][term.stage] += term.weight;
      for (std::size_t j = 0; !term.part && j < n; ++j) A[i][j] += term.weight * A[term.stage][j];
    }
  }
  return A;
}

/// The stages whose slopes reach `result`, in order.
template <class S>
std::vector<std::size_t> used_stages(const Rows<S>& A, std::size_t result) {
  std::vector<std::size_t> used;
  for (std::size_t next = 0; next <= used.size(); ++next) {
    const Row<S>& row = A[next == 0 ? result : used[next - 1]];
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (!row[j].is_zero() && std::ranges::find(used, j) == used.end()) used.push_back(j);
    }
  }
  std::ranges::sort(used);
  return used;
}

template <class S>
Rk<S> butcher_table(const Rows<S>& A, const std::vector<std::size_t>& used, std::size_t result) {
  const auto row = [&](std::size_t i) {
    Row<S> entries;
    entries.reserve(used.size());
    for (const std::size_t j : used) entries.push_back(A[i][j]);
    return entries;
  };
  Rk<S> table{.b = row(result)};
  for (const std::size_t i : used) table.A.push_back(row(i));
  return table;
}

/// A similar matrix that is zero above its superdiagonal, by elimination with pivoting.
template <class S>
Rows<S> lower_hessenberg(Rows<S> A) {
  const std::size_t n = A.size();
  for (std::size_t k = 1; k + 1 < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t j = k + 1; j < n; ++j) {
      if (A[k - 1][j] * A[k - 1][j] > A[k - 1][pivot] * A[k - 1][pivot]) pivot = j;
    }
    A[k].swap(A[pivot]);
    for (Row<S>& row : A) std::swap(row[k], row[pivot]);
    for (std::size_t j = k + 1; j < n; ++j) {
      if (A[k - 1][j].is_zero()) continue;
      const S factor = A[k - 1][j] / A[k - 1][k];
      for (std::size_t i = 0; i < n; ++i) A[i][j] -= factor * A[i][k];
      for (std::size_t m = 0; m < n; ++m) A[k][m] += factor * A[j][m];
    }
  }
  return A;
}

/// det(I − zA), expanding each leading minor of the Hessenberg form along its last row.
template <class S>
Row<S> resolvent_determinant(const Rows<S>& A) {
  const Rows<S> H = lower_hessenberg(A);
  Rows<S> minors{{S(1)}};
  for (std::size_t k = 0; k < H.size(); ++k) {
    Row<S> minor = minors[k];
    minor.push_back(S(0));
    S chain(1);  // H[j][j + 1] ⋯ H[k − 1][k]
    for (std::size_t j = k + 1; j-- > 0 && !chain.is_zero();) {
      const S factor = H[k][j] * chain;
      for (std::size_t m = 0; m <= j; ++m) minor[m + k - j + 1] -= factor * minors[j][m];
      if (j > 0) chain *= H[j - 1][j];
    }
    minors.push_back(std::move(minor));
  }
  return minors.back();
}

/// R = 1 + Σ z^k bᵀA^(k−1)1 = P/Q with Q = det(I − zA), so P is the start of the product with Q.
/// Both have one coefficient more than the table has stages.
template <class S>
Ratio<S> stability_ratio(const Rk<S>& table) {
  const std::size_t s = table.b.size();
  const auto dot = [](const Row<S>& x, const Row<S>& y) {
    S sum(0);
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (!x[j].is_zero() && !y[j].is_zero()) sum += x[j] * y[j];
    }
    return sum;
  };
  const Row<S> Q = resolvent_determinant(table.A);
  Row<S> P = Q;
  Row<S> power(s, S(1));
  for (std::size_t k = 1; k <= s; ++k) {
    const S taylor = dot(table.b, power);
    for (std::size_t m = k; m <= s; ++m) P[m] += taylor * Q[m - k];
    Row<S> next;
    for (const Row<S>& row : table.A) next.push_back(dot(row, power));
    power = std::move(next);
  }
  return {P, Q};
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
