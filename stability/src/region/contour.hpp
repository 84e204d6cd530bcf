// Traces a region that is symmetric about the real axis, from a grid over its upper half.
#pragma once

#include <functional>
#include <vector>

#include "equations.hpp"
#include "stagecraft/stability/regions.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// Column 0 is the window's left side and row 0 the real axis; `cells` is the last of each.
class HalfGrid {
 public:
  HalfGrid(const stability::Window& window, std::size_t cells)
      : window_(window), cells_(cells), inside_((cells + 1) * (cells + 1), 1) {}

  const stability::Window& window() const { return window_; }
  std::size_t cells() const { return cells_; }
  Complex point(std::size_t column, std::size_t row) const;
  bool inside(std::size_t column, std::size_t row) const { return inside_[at(column, row)] != 0; }

  using Test = std::function<bool(Complex)>;
  void test_all(const Test& contains);
  /// For a region with no holes: works inwards from the sides, and never tests the interior.
  void test_from_outside(const Test& contains);

 private:
  std::size_t at(std::size_t column, std::size_t row) const { return row * (cells_ + 1) + column; }

  stability::Window window_;
  std::size_t cells_;
  std::vector<char> inside_;
};

/// The boundary between a point inside and one outside.
using Crossing = std::function<Complex(Complex inside, Complex outside)>;

/// The last point found inside, within 2⁻¹² of the distance from the boundary.
template <class Test>
Complex bisect_boundary(Complex inside, Complex outside, const Test& contains) {
  for (int i = 0; i < 12; ++i) {
    const Complex middle = (inside + outside) / 2.0;
    (contains(middle) ? inside : outside) = middle;
  }
  return inside;
}

stability::Outline trace_outline(const HalfGrid& grid, const Crossing& crossing);

double enclosed_area(const stability::Outline& outline);

}  // namespace dahlquist
}  // namespace stagecraft::detail
