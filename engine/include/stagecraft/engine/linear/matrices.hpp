// The matrices that a Jacobian callback fills. Each begins as zero. Indices count from 0.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

namespace stagecraft {

namespace detail {

/// What the direct solvers need of a matrix type: its entries, its columns and its LU factors.
template <class Matrix>
class Storage;

[[noreturn]] void refuse_entry(std::size_t i, std::size_t j, const char* where);

}  // namespace detail

template <class Real = double>
class DenseMatrix {
 public:
  explicit DenseMatrix(std::size_t size = 0) : size_(size), values_(size * size) {}

  std::size_t size() const { return size_; }
  Real& operator()(std::size_t i, std::size_t j) {
    if (i >= size_ || j >= size_) detail::refuse_entry(i, j, "matrix");
    return values_[j * size_ + i];
  }

 private:
  friend detail::Storage<DenseMatrix>;

  std::size_t size_;
  std::vector<Real> values_;  // by columns
};

template <class Real = double>
class BandMatrix {
 public:
  BandMatrix() = default;
  BandMatrix(std::size_t size, std::size_t lower, std::size_t upper)
      : size_(size),
        lower_(std::min(lower, size)),
        upper_(std::min(upper, size)),
        values_(size * (2 * lower_ + upper_ + 1)) {}

  std::size_t size() const { return size_; }
  Real& operator()(std::size_t i, std::size_t j) {
    if (i >= size_ || j >= size_ || i > j + lower_ || j > i + upper_)
      detail::refuse_entry(i, j, "band");
    return values_[column(j) + i];
  }

 private:
  friend detail::Storage<BandMatrix>;

  /// Entry (i, j) is at column(j) + i. Each column has `lower` more places on top, for pivoting.
  std::size_t column(std::size_t j) const { return j * (2 * lower_ + upper_) + lower_ + upper_; }

  std::size_t size_ = 0;
  std::size_t lower_ = 0;
  std::size_t upper_ = 0;
  std::vector<Real> values_;
};

/// The (row, column) pairs at which J or M may be nonzero. The diagonal is always included.
using SparsityPattern = std::vector<std::pair<std::size_t, std::size_t>>;

class SparseMatrix {
 public:
  SparseMatrix() = default;
  SparseMatrix(std::size_t size, const SparsityPattern& pattern);

  std::size_t size() const { return starts_.size() - 1; }
  double& operator()(std::size_t i, std::size_t j);

 private:
  friend detail::Storage<SparseMatrix>;

  std::vector<int> starts_{0};  // compressed columns
  std::vector<int> rows_;
  std::vector<double> values_;
};

}  // namespace stagecraft
