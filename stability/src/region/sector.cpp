#include "region/sector.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

/// A rational function varies with log r. exp(z) varies with r itself, until it has decayed; by
/// then `decay` · r is a short enough step.
double radial_step(double r, double decay) {
  if (r > 1e4) return (decay < 1 ? 1000 : 30) * r;
  if (r > 200) return 2 * r;
  return std::min(0.35 * (r + 0.3), std::max(0.8, decay * r));
}

}  // namespace

SectorBoundary::SectorBoundary(double degrees, double radius, bool exact_solve) {
  if (radius == 0) return;
  const double angle = degrees * std::numbers::pi / 180;
  const double decay = exact_solve ? std::max(0.04, 0.4 * std::cos(angle)) : 1;
  const double end = std::min(radius, exact_solve ? 1e13 : 1e8);
  std::vector<Complex> upper;
  for (double r = 0; r < end;) {
    const double next = std::min(end, r + radial_step(r, decay));
    const Complex direction = -std::polar(1.0, -angle);
    for (std::size_t k = 1; k <= refinement; ++k) {
      const double part = static_cast<double>(k) / refinement;
      upper.push_back((r > 0 ? r * std::pow(next / r, part) : next * part) * direction);
    }
    r = next;
  }
  const double turn = std::min(0.5, radial_step(end, decay) / end);
  const auto steps = refinement * static_cast<std::size_t>(std::ceil(angle / turn));
  for (std::size_t k = steps; k-- > 0;) {
    upper.push_back(-std::polar(end, -angle * static_cast<double>(k) / static_cast<double>(steps)));
  }
  points_.insert(points_.begin(), upper.rbegin(), upper.rend());
  for (const Complex z : upper) points_.push_back(std::conj(z));
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
