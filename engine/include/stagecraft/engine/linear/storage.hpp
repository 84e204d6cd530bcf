// LU factorisation with partial pivoting, and the column structure, of each matrix type.
//
// `factor` may overwrite the matrix, and returns false if it is singular. `column_groups` sorts the
// columns into groups that share no row, so that one product finds a whole group (Curtis, Powell &
// Reid 1974).
#pragma once

#include <memory>

#include "stagecraft/engine/linear/matrices.hpp"
#include "stagecraft/engine/linear/tuned_lu.hpp"
#include "stagecraft/engine/vector/scalar.hpp"

namespace stagecraft::detail {

using ColumnGroups = std::vector<std::vector<std::size_t>>;

inline ColumnGroups strided_groups(std::size_t size, std::size_t stride) {
  ColumnGroups groups(std::min(size, stride));
  for (std::size_t j = 0; j < size; ++j) groups[j % stride].push_back(j);
  return groups;
}

/// The row in [first, last) with the largest entry of a column.
template <class Real>
std::size_t pivot_row(const Real* column, std::size_t first, std::size_t last) {
  std::size_t best = first;
  Real largest = magnitude(column[first]);
  for (std::size_t i = first + 1; i < last; ++i) {
    if (magnitude(column[i]) > largest) [[unlikely]] {
      largest = magnitude(column[i]);
      best = i;
    }
  }
  return best;
}

/// Eigen's blocked factorisation, which wins on large matrices. Row i of the factors is row
/// rows[i] of the matrix, whose columns lie `stride` apart.
void blocked_lu(double* matrix, std::size_t stride, std::span<std::size_t> rows);

template <class Real>
class Storage<DenseMatrix<Real>> {
 public:
  using Matrix = DenseMatrix<Real>;

  static std::span<Real> values(Matrix& a) { return a.values_; }
  static ColumnGroups column_groups(const Matrix& a) { return strided_groups(a.size_, a.size_); }
  template <class Visit>
  static void for_column(Matrix& a, std::size_t j, Visit visit) {
    for (std::size_t i = 0; i < a.size_; ++i) visit(i, a.values_[j * a.size_ + i]);
  }

  /// Leaves the reciprocals of the pivots on the diagonal.
  bool factor(Matrix& a) {
    const std::size_t n = a.size_;
    if constexpr (std::same_as<Real, double>) return tuned_.factor(a.values_, n);
    pivots_.resize(n);
    eliminate(a);
    for (std::size_t k = 0; k < n; ++k) {
      Real& pivot = a.values_[k * n + k];
      if (pivot == 0 || !is_finite(pivot)) return false;
      pivot = 1 / pivot;
    }
    return true;
  }

  void solve(const Matrix& a, std::span<Real> x) const {
    if constexpr (std::same_as<Real, double>) return tuned_.solve(x);
    const std::size_t n = a.size_;
    for (std::size_t k = 0; k < n; ++k) std::swap(x[k], x[pivots_[k]]);
    for (std::size_t k = 0; k < n; ++k) {
      const Real* column = &a.values_[k * n];
      const Real xk = x[k];
      for (std::size_t i = k + 1; i < n; ++i) x[i] -= column[i] * xk;
    }
    for (std::size_t k = n; k-- > 0;) {
      const Real* column = &a.values_[k * n];
      const Real xk = x[k] *= column[k];
      for (std::size_t i = 0; i < k; ++i) x[i] -= column[i] * xk;
    }
  }

  const TunedDenseLu& tuned() const { return tuned_; }

 private:
  void eliminate(Matrix& a) {
    const std::size_t n = a.size_;
    for (std::size_t k = 0; k < n; ++k) {
      Real* column = &a.values_[k * n];
      const std::size_t p = pivots_[k] = pivot_row(column, k, n);
      if (column[p] == 0) return;
      for (std::size_t j = 0; j < n && p != k; ++j)
        std::swap(a.values_[j * n + k], a.values_[j * n + p]);
      const Real reciprocal = 1 / column[k];
      for (std::size_t i = k + 1; i < n; ++i) column[i] *= reciprocal;
      for (std::size_t j = k + 1; j < n; ++j) {
        Real* other = &a.values_[j * n];
        const Real factor = other[k];
        if (factor == 0) continue;
        for (std::size_t i = k + 1; i < n; ++i) other[i] -= factor * column[i];
      }
    }
  }

  std::vector<std::size_t> pivots_;
  TunedDenseLu tuned_;  // for doubles
};

template <class Real>
class Storage<BandMatrix<Real>> {
 public:
  using Matrix = BandMatrix<Real>;

  static std::span<Real> values(Matrix& a) { return a.values_; }
  static ColumnGroups column_groups(const Matrix& a) {
    return strided_groups(a.size_, a.lower_ + a.upper_ + 1);
  }
  template <class Visit>
  static void for_column(Matrix& a, std::size_t j, Visit visit) {
    for (std::size_t i = j - std::min(j, a.upper_); i < bottom(a, j); ++i)
      visit(i, a.values_[a.column(j) + i]);
  }

  /// Golub & Van Loan, Matrix Computations, Section 4.3: rows of L are not swapped.
  bool factor(Matrix& a) {
    if constexpr (std::same_as<Real, double>) {
      is_tuned_ = a.size_ > 0 && tuned_.factor(&a.values_[a.column(0)], a.column(1) - a.column(0),
                                               a.size_, a.lower_, a.upper_);
      if (is_tuned_) return true;
    }
    pivots_.resize(a.size_);
    width_ = a.upper_;
    for (std::size_t k = 0; k < a.size_; ++k) {
      Real* column = &a.values_[a.column(k)];
      const std::size_t end = bottom(a, k);
      const std::size_t p = pivots_[k] = pivot_row(column, k, end);
      if (column[p] == 0 || !is_finite(column[p])) return false;
      width_ = std::max(width_, p - k + a.upper_);
      std::swap(column[k], column[p]);
      const Real reciprocal = column[k] = 1 / column[k];
      for (std::size_t i = k + 1; i < end; ++i) column[i] *= reciprocal;
      for (std::size_t j = k + 1; j < std::min(a.size_, k + width_ + 1); ++j) {
        Real* other = &a.values_[a.column(j)];
        std::swap(other[k], other[p]);
        const Real factor = other[k];
        for (std::size_t i = k + 1; i < end; ++i) other[i] -= factor * column[i];
      }
    }
    return true;
  }

  void solve(const Matrix& a, std::span<Real> x) const {
    if constexpr (std::same_as<Real, double>) {
      if (is_tuned_) return tuned_.solve(x);
    }
    for (std::size_t k = 0; k < a.size_; ++k) {
      const Real* column = &a.values_[a.column(k)];
      std::swap(x[k], x[pivots_[k]]);
      const Real xk = x[k];
      for (std::size_t i = k + 1; i < bottom(a, k); ++i) x[i] -= column[i] * xk;
    }
    for (std::size_t k = a.size_; k-- > 0;) {
      const Real* column = &a.values_[a.column(k)];
      const Real xk = x[k] *= column[k];
      for (std::size_t i = k - std::min(k, width_); i < k; ++i) x[i] -= column[i] * xk;
    }
  }

 private:
  static std::size_t bottom(const Matrix& a, std::size_t j) {
    return std::min(a.size_, j + a.lower_ + 1);
  }

  std::vector<std::size_t> pivots_;
  std::size_t width_ = 0;  // of U, which pivoting widens
  TunedBandLu tuned_;
  bool is_tuned_ = false;
};

/// Eigen's supernodal LU.
template <>
class Storage<SparseMatrix> {
 public:
  Storage();
  Storage(Storage&&) noexcept;
  Storage& operator=(Storage&&) noexcept;
  ~Storage();

  static std::span<double> values(SparseMatrix& a) { return a.values_; }
  static ColumnGroups column_groups(const SparseMatrix& a);
  template <class Visit>
  static void for_column(SparseMatrix& a, std::size_t j, Visit visit) {
    for (auto k = static_cast<std::size_t>(a.starts_[j]);
         k < static_cast<std::size_t>(a.starts_[j + 1]); ++k) {
      visit(static_cast<std::size_t>(a.rows_[k]), a.values_[k]);
    }
  }

  bool factor(SparseMatrix& a);
  void solve(const SparseMatrix& a, std::span<double> x) const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
};

}  // namespace stagecraft::detail
