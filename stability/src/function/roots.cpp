#include "function/roots.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>

namespace stagecraft::detail::inline dahlquist {
namespace {

/// The point x = t/u of the half-line, with t + u = 1. Keeping both keeps both ends accurate.
struct HalfLinePoint {
  long double t;
  long double u;

  double x() const { return static_cast<double>(t / u); }
};

HalfLinePoint halfway(HalfLinePoint a, HalfLinePoint b) {
  return {(a.t + b.t) / 2, (a.u + b.u) / 2};
}

bool are_close(HalfLinePoint a, HalfLinePoint b) {
  return b.t * a.u <= a.t * b.u * (1 + 1e-17L) || b.t < 1e-300L || a.u < 1e-300L;
}

/// Zero counts as positive, so that a root at a point of subdivision falls to one side.
bool is_negative(const BigFloat& x) { return x.sign() < 0; }

/// Descartes' rule in Bernstein form: no more roots lie between a and b than the coefficients have
/// changes of sign. De Casteljau's algorithm halves the interval until they have one at most.
void isolate(const Row<BigFloat>& p, Row<BigFloat> bernstein, HalfLinePoint a, HalfLinePoint b,
             std::vector<double>& roots) {
  int changes = 0;
  for (std::size_t k = 1; k < bernstein.size(); ++k) {
    changes += is_negative(bernstein[k]) != is_negative(bernstein[k - 1]) ? 1 : 0;
  }
  if (changes <= 1 || are_close(a, b)) {
    if (changes % 2 == 0) return;
    while (!are_close(a, b)) {
      const HalfLinePoint middle = halfway(a, b);
      const BigFloat value = horner(p, BigFloat(middle.t / middle.u));
      (is_negative(value) == is_negative(bernstein.front()) ? a : b) = middle;
    }
    roots.push_back(halfway(a, b).x());
    return;
  }
  Row<BigFloat> left;
  for (std::size_t n = bernstein.size(); n-- > 0;) {
    left.push_back(bernstein[0]);
    for (std::size_t k = 0; k < n; ++k) {
      bernstein[k] += bernstein[k + 1];
      bernstein[k] /= 2U;
    }
  }
  isolate(p, std::move(left), a, halfway(a, b), roots);
  isolate(p, std::move(bernstein), halfway(a, b), b, roots);
}

}  // namespace

std::vector<double> sign_changes(const Row<BigFloat>& p) {
  Row<BigFloat> bernstein;
  BigFloat binomial = 1;
  for (std::size_t k = 0; k < p.size(); ++k) {
    bernstein.push_back(p[k] / binomial);
    binomial = binomial * (p.size() - 1 - k) / (k + 1);
  }
  std::vector<double> roots;
  isolate(p, std::move(bernstein), {0, 1}, {1, 0}, roots);
  return roots;
}

std::vector<std::complex<double>> resolvent_poles(const Rows<BigFloat>& A) {
  if (A.empty()) return {};
  const auto n = static_cast<Eigen::Index>(A.size());
  // Transposed, a triangular table is in Schur form already, and its poles come out exact.
  using Matrix = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;
  const Matrix transposed = Matrix::NullaryExpr(n, n, [&](Eigen::Index i, Eigen::Index j) {
    return static_cast<long double>(A[static_cast<std::size_t>(j)][static_cast<std::size_t>(i)]);
  });
  const Eigen::EigenSolver<Matrix> solver(transposed, false);
  std::vector<std::complex<double>> poles;
  for (const std::complex<long double>& eigenvalue : solver.eigenvalues()) {
    if (std::abs(eigenvalue) > 1e-300L) poles.emplace_back(1.0L / eigenvalue);
  }
  return poles;
}

}  // namespace stagecraft::detail::inline dahlquist
