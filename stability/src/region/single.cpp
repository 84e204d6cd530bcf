// The stability region and the order star of one part.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "region/contour.hpp"
#include "variables.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

/// |R| from the stages, which stays accurate where the powers of z would cancel.
class PartModulus {
 public:
  PartModulus(const tables::Table& table, const stability::Selection& selection) {
    const Scheme<double> scheme = double_scheme(table);
    selected_ = select(scheme, selection);
    equations_ = stage_equations(scheme, selected_.stage, [](std::size_t) { return Complex(); });
    z_.resize(scheme.parts.size());
  }

  double operator()(Complex z) {
    z_[selected_.part] = z;
    const auto stages = solve_stages(equations_, z_);
    return stages ? std::abs((*stages)[selected_.stage]) : std::numeric_limits<double>::infinity();
  }

  bool is_stable(Complex z) { return (*this)(z) <= 1 + 1e-13; }

 private:
  SelectedStage selected_{};
  StageEquations<Complex> equations_;
  std::vector<Complex> z_;
};

/// A window, square unless the region is long and thin, around the last place on each of many rays
/// where stability changes. A speck that one sample alone sees is passed over.
stability::Window boundary_window(PartModulus& modulus) {
  constexpr int rays = 61;  // An odd number of steps leaves out the imaginary axis.
  constexpr double ratio = 1.08;
  constexpr int radii = 240;
  stability::Window box{0, 0, 0};
  for (int k = 0; k <= rays; ++k) {
    Complex z = std::polar(1e6, std::numbers::pi * k / rays);
    const bool far = modulus.is_stable(z);
    int changed = 0;
    for (int i = 0; i < radii && changed < 2; ++i) {
      z /= ratio;
      changed = modulus.is_stable(z) != far ? changed + 1 : 0;
    }
    if (changed < 2) continue;
    z *= ratio * ratio;
    box = {std::min(box.left, z.real()), std::max(box.right, z.real()),
           std::max(box.top, z.imag())};
  }
  const double size = std::max(box.right - box.left, 2 * box.top);
  if (size < 0.1) return {-5, 5, 5};
  const double half_width = 0.6 * size;
  const double middle = (box.left + box.right) / 2;
  const bool thin = box.top > 0 && 8 * box.top < size;
  return {middle - half_width, middle + half_width, thin ? 1.5 * box.top : half_width};
}

stability::Outline outline_of(const stability::Window& window, const HalfGrid::Test& contains) {
  if (!(window.left < window.right && window.top > 0) ||
      !std::isfinite(window.right - window.left + window.top)) {
    throw InputError("a window needs finite sides, with left < right and top > 0.");
  }
  HalfGrid grid(window, 200);
  grid.test_all(contains);
  return trace_outline(grid,
                       [&](Complex in, Complex out) { return bisect_boundary(in, out, contains); });
}

}  // namespace
}  // namespace dahlquist
}  // namespace stagecraft::detail

namespace stagecraft::stability {

Outline region(const tables::Table& table, const Selection& selection,
               const std::optional<Window>& window) {
  detail::PartModulus modulus(table, selection);
  return detail::outline_of(window ? *window : detail::boundary_window(modulus),
                            [&](detail::Complex z) { return modulus.is_stable(z); });
}

Outline order_star(const tables::Table& table, const Selection& selection,
                   const std::optional<Window>& window) {
  detail::PartModulus modulus(table, selection);
  const auto around_origin = [&] {
    const Window box = detail::boundary_window(modulus);
    const double size = std::clamp(std::max({-box.left, box.right, box.top}), 4.0, 12.0);
    return Window{-size, size, size};
  };
  return detail::outline_of(window ? *window : around_origin(), [&](detail::Complex z) {
    return modulus(z) > std::exp(z.real()) * (1 + 1e-14);
  });
}

}  // namespace stagecraft::stability
