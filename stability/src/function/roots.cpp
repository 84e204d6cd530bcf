#include "function/roots.hpp"

#include <cmath>
#include <numbers>

namespace stagecraft::detail {
inline namespace dahlquist {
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

// Aberth (1973), from a circle of the roots' mean modulus. A library's eigenvalues would serve, but
// take longer to compile than all the rest of the module.
std::vector<std::complex<double>> complex_roots(const Row<BigFloat>& p) {
  using Point = std::complex<long double>;
  const std::vector<long double> a(p.begin(), p.end());
  const auto degree = static_cast<long double>(p.size() - 1);
  std::vector<Point> roots;
  for (std::size_t k = 1; k < p.size(); ++k) {
    roots.push_back(std::polar(std::pow(std::abs(a.front() / a.back()), 1 / degree),
                               (2 * std::numbers::pi_v<long double> * k + 1) / degree));
  }
  for (int sweep = 0; sweep < 200; ++sweep) {
    for (Point& z : roots) {
      Point value;
      Point slope;
      for (std::size_t k = a.size(); k-- > 0;) {
        slope = slope * z + value;
        value = value * z + a[k];
      }
      for (const Point& other : roots) {
        if (other != z) slope -= value / (z - other);
      }
      if (slope != Point()) z -= value / slope;
    }
  }
  return {roots.begin(), roots.end()};
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
