// The Jacobian of a cell and its LU factors, in each lane of a T. Matrices are n × n, by rows.
// A Size is a std::size_t or a Fixed.
#pragma once

#include "stagecraft/engine/cells/lanes.hpp"

namespace stagecraft::detail {

/// The root mean square of x_i w_i.
template <class T, class Size>
STAGECRAFT_HOST_DEVICE T cell_norm(Size n, const T* x, const T* weights) {
  T sum = 0.0;
  for (std::size_t i = 0; i < n; ++i) sum += (x[i] * weights[i]) * (x[i] * weights[i]);
  return sqrt(sum * (1 / static_cast<double>(n)));
}

/// The least increment of a difference, as a part of the tolerance 1 / w_j. It keeps the rounding
/// error of γ J small (Hindmarsh et al., ACM TOMS 31, 2005).
template <class T, class Size>
STAGECRAFT_HOST_DEVICE T increment_floor(Size n, const T& gamma, const T* f, const T* weights) {
  return max(1000 * 0x1p-52 * static_cast<double>(n) * abs(gamma) * cell_norm(n, f, weights), 1e-4);
}

/// y moved away from zero by max(∛ε |y|, least), as the engine's other direct solvers do.
template <class T>
STAGECRAFT_HOST_DEVICE T moved_for_difference(const T& y, const T& least) {
  const T sigma = max(6e-6 * abs(y), least);
  return y + select(y < 0.0, -sigma, sigma);
}

/// J = ∂f/∂y for the active unknowns. Only differences use the rest: f = f(at, y), the error
/// weights 1 / (rtol |y| + atol), and `work`, which has room for a cell. y is changed and restored.
template <class Cell, class T>
STAGECRAFT_HOST_DEVICE void cell_jacobian(const Cell& cell, const CellPoint<T>& at, T* y,
                                          [[maybe_unused]] const T* f,
                                          [[maybe_unused]] const T* weights,
                                          [[maybe_unused]] const T& gamma, T* jacobian,
                                          [[maybe_unused]] T* work) {
  const auto n = active_size(cell);
  if constexpr (HasJacobian<Cell>) {
    for (std::size_t k = 0; k < n * n; ++k) jacobian[k] = 0.0;
    cell.jacobian(at, static_cast<const T*>(y), jacobian);
  } else {
    const T floor = increment_floor(n, gamma, f, weights);
    for (std::size_t j = 0; j < n; ++j) {
      const T kept = y[j];
      y[j] = moved_for_difference<T>(kept, floor / weights[j]);
      const T reciprocal = 1.0 / (y[j] - kept);
      cell(at, static_cast<const T*>(y), work);
      for (std::size_t i = 0; i < n; ++i) jacobian[i * n + j] = (work[i] - f[i]) * reciprocal;
      y[j] = kept;
    }
  }
}

/// a = I − γ J. They may be the same array.
template <class T, class Size>
STAGECRAFT_HOST_DEVICE void newton_matrix(Size n, const T& gamma, const T* jacobian, T* a) {
  const T factor = -gamma;
  for (std::size_t k = 0; k < n * n; ++k) a[k] = factor * jacobian[k];
  for (std::size_t i = 0; i < n; ++i) a[i * n + i] += 1.0;
}

template <class T>
STAGECRAFT_HOST_DEVICE void swap_where(const MaskOf<T>& where, T& a, T& b) {
  const T first = a;
  a = select(where, b, a);
  b = select(where, first, b);
}

/// Brings each lane's pivot into row k, and returns the row that it came from. A swap costs all
/// lanes, so the diagonal stays unless another entry is 8 times as large (threshold pivoting).
template <class T, class Size>
STAGECRAFT_HOST_DEVICE T choose_pivot(Size n, T* a, std::size_t k) {
  T row = static_cast<double>(k);
  T largest = 8.0 * abs(a[k * n + k]);
  for (std::size_t i = k + 1; i < n; ++i) {
    const T entry = abs(a[i * n + k]);
    row = select(entry > largest, static_cast<double>(i), row);
    largest = max(largest, entry);
  }
  if (!any(row != static_cast<double>(k))) return row;
  for (std::size_t i = k + 1; i < n; ++i) {
    const MaskOf<T> here = row == static_cast<double>(i);
    if (!any(here)) continue;
    for (std::size_t j = 0; j < n; ++j) swap_where(here, a[k * n + j], a[i * n + j]);
  }
  return row;
}

/// P a = L U in place, with the reciprocals of U's diagonal. `pivots` has n entries.
/// Returns the lanes in which a is singular or a pivot is not finite; the others are not affected.
template <class T, class Size>
STAGECRAFT_HOST_DEVICE MaskOf<T> lu_factor(Size n, T* __restrict a, T* __restrict pivots) {
  T zero_if_regular = 0.0;
  for (std::size_t k = 0; k < n; ++k) {
    pivots[k] = choose_pivot(n, a, k);
    const T reciprocal = 1.0 / a[k * n + k];
    zero_if_regular += 0.0 * (reciprocal * a[k * n + k]);
    a[k * n + k] = reciprocal;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (!any(a[i * n + k] != 0.0)) continue;  // Reactions leave many zeros.
      const T multiplier = a[i * n + k] * reciprocal;
      a[i * n + k] = multiplier;
      for (std::size_t j = k + 1; j < n; ++j) a[i * n + j] -= multiplier * a[k * n + j];
    }
  }
  return zero_if_regular != 0.0;
}

/// x = a⁻¹ x, from the results of lu_factor.
template <class T, class Size>
STAGECRAFT_HOST_DEVICE void lu_solve(Size n, const T* __restrict lu, const T* __restrict pivots,
                                     T* __restrict x) {
  for (std::size_t k = 0; k < n; ++k) {
    if (!any(pivots[k] != static_cast<double>(k))) continue;
    for (std::size_t i = k + 1; i < n; ++i)
      swap_where<T>(pivots[k] == static_cast<double>(i), x[k], x[i]);
  }
  for (std::size_t i = 1; i < n; ++i) {
    T sum = x[i];
    for (std::size_t j = 0; j < i; ++j) sum -= lu[i * n + j] * x[j];
    x[i] = sum;
  }
  for (std::size_t i = n; i-- > 0;) {
    T sum = x[i];
    for (std::size_t j = n - 1; j > i; --j) sum -= lu[i * n + j] * x[j];  // the newest x_j last
    x[i] = sum * lu[i * n + i];
  }
}

}  // namespace stagecraft::detail
