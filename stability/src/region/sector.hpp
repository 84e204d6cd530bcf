#pragma once

#include <vector>

#include "equations.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// Points round the boundary of a sector: from the negative real axis along the arc, down one edge
/// to the origin, out along the other and back to the axis. An unbounded sector is cut off where R
/// has reached its limit. Every `refinement`-th point is a sample; the others refine maxima.
class SectorBoundary {
 public:
  static constexpr std::size_t refinement = 8;

  /// The origin alone, for a variable that the table lacks.
  SectorBoundary() = default;
  /// For an exact fast solve, the samples also follow exp(z). They go further too, since R then
  /// nears its limit without cancellation.
  SectorBoundary(double degrees, double radius, bool exact_solve);

  std::size_t size() const { return points_.size(); }
  Complex operator[](std::size_t index) const { return points_[index]; }
  std::size_t samples() const { return size() / refinement + 1; }
  std::size_t origin() const { return size() / 2; }

 private:
  std::vector<Complex> points_{0};
};

}  // namespace dahlquist
}  // namespace stagecraft::detail
