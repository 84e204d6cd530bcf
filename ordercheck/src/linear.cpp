#include "linear.hpp"

// GCC 12 takes the undefined lanes of its own AVX-512 intrinsics for uninitialised values.
#pragma GCC diagnostic push
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <Eigen/Core>
#include <Eigen/LU>
#pragma GCC diagnostic pop

#include <cmath>
#include <limits>

namespace stagecraft::detail::proving {
namespace {

Eigen::MatrixXd to_matrix(const Rows<double>& rows) {
  Eigen::MatrixXd matrix(rows.size(), rows.front().size());
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    matrix.row(i) =
        Eigen::RowVectorXd::Map(rows[static_cast<std::size_t>(i)].data(), matrix.cols());
  }
  return matrix;
}

}  // namespace

double absolute_monotonicity_radius(const Rows<double>& rows, double slack) {
  const Eigen::MatrixXd k = to_matrix(rows);
  // The radius is positive just if K ≥ 0, and K² has zeros wherever K has.
  const Eigen::MatrixXd square = k * k;
  if (!(k.minCoeff() >= -slack) || (k.array() <= 0 && square.array() > slack).any()) return 0;

  const auto is_monotonic = [&](double r) {
    const Eigen::MatrixXd shifted = Eigen::MatrixXd::Identity(k.rows(), k.cols()) + r * k;
    const Eigen::MatrixXd weights = shifted.partialPivLu().solve(r * k);
    const double allowance = slack * std::max(r, 1.0);
    return weights.allFinite() && weights.minCoeff() >= -allowance &&
           weights.rowwise().sum().maxCoeff() <= 1 + allowance;
  };
  double low = 0;
  double high = 1;
  for (; is_monotonic(high); high *= 2) {
    if (high > 1e5) return std::numeric_limits<double>::infinity();
    low = high;
  }
  constexpr double resolution = 1e10;
  while (high - low > 0.01 / resolution * std::max(1.0, 1e-3 * high)) {
    const double middle = (low + high) / 2;
    (is_monotonic(middle) ? low : high) = middle;
  }
  return std::round(low * resolution) / resolution;
}

}  // namespace stagecraft::detail::proving
