// R is analytic in the sectors, so unless it has a pole there or grows, |R| is largest on their
// boundaries. The region is traced on a grid, and only points beside its boundary need a search of
// both sectors: those outside are rejected by the points that rejected their neighbours.
#include "stagecraft/stability/detail/joint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "function/uncertainty.hpp"
#include "region/contour.hpp"
#include "region/worst_case.hpp"

namespace stagecraft::detail {
namespace {

constexpr double farthest_point = 1e7;
constexpr stability::Window unbounded_window{-20, 0, 20};

class JointMembership {
 public:
  JointMembership(SampledFunction& function, double rounding)
      : function_(function),
        worst_case_(function),
        limit_(1 + std::max(1e-10, 100 * rounding)),
        witnesses_{function.at({function.fast().origin(), function.implicit().origin()})} {}

  bool contains(Complex z) {
    if (is_rejected(z)) return false;
    if (const std::optional<SectorPoint> point = worst_case_.exceeding(limit_, z)) {
      witnesses_.insert(witnesses_.begin(), function_.at(*point));
      if (witnesses_.size() > most_witnesses) witnesses_.pop_back();
      return false;
    }
    return !function_.has_pole_inside(z);
  }

  /// Goes to the boundary that the witnesses draw, and looks there for a stricter witness.
  Complex crossing(Complex inside, Complex outside) {
    const double close = 0.01 * std::abs(outside - inside);
    for (int round = 0; round < 12; ++round) {
      if (!is_rejected(outside) && !contains(outside) && !is_rejected(outside)) {  // By a pole.
        const Complex middle = (inside + outside) / 2.0;
        (contains(middle) ? inside : outside) = middle;
        continue;
      }
      const Complex edge =
          bisect_boundary(inside, outside, [&](Complex z) { return !is_rejected(z); });
      if ((round > 0 && std::abs(edge - outside) < close) || contains(edge)) return edge;
      outside = edge;
    }
    return outside;
  }

 private:
  static constexpr std::size_t most_witnesses = 4;

  /// By a point of the sectors that has lately rejected another z.
  bool is_rejected(Complex z) {
    const auto found = std::ranges::find_if(
        witnesses_, [&](const PlaneFunction& R) { return !R.is_within(limit_, z); });
    if (found == witnesses_.end()) return false;
    std::rotate(witnesses_.begin(), found, found + 1);
    return true;
  }

  SampledFunction& function_;
  WorstCase worst_case_;
  double limit_;
  std::vector<PlaneFunction> witnesses_;
};

/// A window around the farthest point of the region on each of several rays. It is infinite for an
/// unbounded region, and absent for an empty one.
std::optional<stability::Window> joint_window(JointMembership& region) {
  constexpr int rays = 16;
  constexpr double turn = std::numbers::pi / 2 / rays;
  constexpr double ratio = 1.2;
  constexpr int radii = 140;  // Down to 10⁻⁴.
  stability::Window window{0, 0, 0};
  for (int k = 0; k <= rays; ++k) {
    const Complex direction(-std::sin((rays - k) * turn), std::sin(k * turn));
    double r = farthest_point;
    int steps = 0;
    for (; steps < radii && !region.contains(r * direction); ++steps) r /= ratio;
    if (steps == radii) continue;
    if (steps == 0) return stability::Window{-HUGE_VAL, 0, HUGE_VAL};
    window.left = std::min(window.left, -ratio * r * std::cos(std::max(k - 1, 0) * turn));
    window.top = std::max(window.top, ratio * r * std::sin(std::min(k + 1, rays) * turn));
  }
  return window.top > 0 ? std::optional(window) : std::nullopt;
}

/// Widens each side that the region reaches. False if it reaches none.
bool widen_if_reached(const HalfGrid& grid, stability::Window& window) {
  bool left = false;
  bool top = false;
  for (std::size_t k = 0; k <= grid.cells(); ++k) {
    left = left || grid.inside(0, k);
    top = top || grid.inside(k, grid.cells());
  }
  window.left *= left ? 1.5 : 1;
  window.top *= top ? 1.5 : 1;
  return left || top;
}

/// Where |R| reaches 1 for every real z, the tolerance on |R| leaves a hair's width of a region
/// that is only a piece of the real axis.
bool is_a_line(const stability::Outline& outline, double area) {
  return area < -2e-4 * outline.window.left;
}

/// Throws if the powers of z cancel so much at the region's far side that round-off draws it.
void check_resolved(SampledFunction& function, const stability::Outline& outline) {
  double radius = 0;
  for (const std::vector<Complex>& loop : outline.loops) {
    for (const Complex z : loop) radius = std::max(radius, std::norm(z));
  }
  const auto sum_of_sizes = [r = std::sqrt(radius)](const std::vector<Complex>& p) {
    double sum = 0;
    for (std::size_t k = p.size(); k-- > 0;) sum = sum * r + std::abs(p[k]);
    return sum;
  };
  const PlaneFunction R = function.at({function.fast().origin(), function.implicit().origin()});
  if (sum_of_sizes(R.numerator) > 1e13 * sum_of_sizes(R.denominator)) {
    throw InputError(fmt::format(
        "double precision cannot resolve the joint region of this table, whose stability "
        "polynomial has degree {}. Use a form of it with fewer stages.",
        R.numerator.size() - 1));
  }
}

}  // namespace

void check_sectors(const stability::Sectors& sectors) {
  for (const auto& [name, angle] : {std::pair{"alpha", sectors.alpha}, {"beta", sectors.beta}}) {
    if (!(angle >= 0 && angle <= 90)) {
      throw InputError(fmt::format("{} is {}. Give an angle from 0 to 90 degrees.", name, angle));
    }
  }
  for (const auto& [name, radius] :
       {std::pair{"fast", sectors.fast_radius}, {"implicit", sectors.implicit_radius}}) {
    if (!(radius >= 0)) {
      throw InputError(fmt::format("the {} radius is {}. Give one of 0 or more.", name, radius));
    }
  }
}

stability::JointRegion joint_region(const Scheme<double>& scheme, const stability::Sectors& sectors,
                                    const JointAccuracy& accuracy) {
  check_sectors(sectors);
  const std::optional<JointParts> parts = joint_parts(scheme);
  if (!parts) {
    throw InputError(fmt::format("a joint region needs two or three parts, and this table has {}.",
                                 scheme.parts.size()));
  }
  SampledFunction function(scheme, *parts, sectors, accuracy.rounding);
  // Where R is a polynomial in z, the maximum principle leaves the region no holes.
  const bool is_polynomial = function.denominator_powers().z == 1;
  if (function.grows() || (is_polynomial && function.has_pole_inside(0))) return {};
  JointMembership region(function, accuracy.rounding);
  std::optional<stability::Window> window = joint_window(region);
  if (!window) return {};

  const auto contains = [&](Complex z) { return region.contains(z); };
  for (;;) {
    const bool bounded = std::max(-window->left, window->top) < 2 * farthest_point;
    HalfGrid grid(bounded ? *window : unbounded_window, accuracy.cells);
    is_polynomial ? grid.test_from_outside(contains) : grid.test_all(contains);
    if (bounded && widen_if_reached(grid, *window)) continue;
    stability::Outline outline =
        trace_outline(grid, [&](Complex in, Complex out) { return region.crossing(in, out); });
    check_resolved(function, outline);
    const double area = bounded ? enclosed_area(outline) : HUGE_VAL;
    if (is_a_line(outline, area)) return {};
    return {area, std::move(outline)};
  }
}

}  // namespace stagecraft::detail

namespace stagecraft::stability {

JointRegion joint_region(const tables::Table& table, const Sectors& sectors) {
  return detail::joint_region(detail::double_scheme(table), sectors,
                              {.cells = 64, .rounding = detail::table_uncertainty(table)});
}

}  // namespace stagecraft::stability
