#include "stagecraft/engine/parallel/time_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace stagecraft::detail {

TimeGrid::TimeGrid(double t0, double tf, double step, const MgritOptions& options)
    : rank_(options.ranks.rank()), ranks_(options.ranks.size()) {
  require(step > 0 && std::isfinite(step), "MGRIT needs a fixed step.");
  require(options.coarsening >= 2 && options.levels.value_or(2) >= 2 && options.max_iterations > 0,
          "MGRIT's coarsening and levels must be at least 2, and its iterations at least 1.");
  // As in a sequential run, a remainder that is mere rounding error is no step.
  const double slack = 4 * std::numeric_limits<double>::epsilon() * (std::abs(t0) + std::abs(tf));
  const double steps = std::ceil((std::abs(tf - t0) - slack) / step);
  require(steps <= 1e9, "MGRIT needs a finite interval of at most 1e9 steps. Take longer steps.");
  steps_ = std::max<Point>(static_cast<Point>(std::max(steps, 0.0)), tf == t0 ? 0 : 1);
  spans_ = {1, options.coarsening};
  while (levels() < options.levels.value_or(64) && last(levels() - 1) / options.coarsening >= 2)
    spans_.push_back(spans_.back() * options.coarsening);
}

TimeGrid::Point TimeGrid::last(int level) const {
  return (steps_ + steps_between_points(level) - 1) / steps_between_points(level);
}

TimeGrid::Point TimeGrid::finer(int level, Point j, int finer_level) const {
  return std::min(j * (steps_between_points(level) / steps_between_points(finer_level)),
                  last(finer_level));
}

bool TimeGrid::is_coarse(int level, Point j) const {
  return level + 1 < levels() && (j % steps_between_points(1) == 0 || j == last(level));
}

TimeGrid::Point TimeGrid::first_of(int level, int rank) const {
  if (rank == ranks_) return last(level) + 1;
  const Point before = last(1) * rank / ranks_;  // the points of level 1 on lower ranks
  return before / (steps_between_points(level) / steps_between_points(1)) + 1;
}

int TimeGrid::owner(int level, Point j) const {
  return static_cast<int>((finer(level, j, 1) * ranks_ - 1) / last(1));
}

std::string coarse_failure_advice(int level) {
  return fmt::format(
      " This was on MGRIT's coarse level {}, whose steps are long: use fewer levels, less "
      "coarsening or an L-stable method.",
      level);
}

Result mgrit_unconverged(std::span<const double> residuals) {
  return {Status::convergence_failure, 0,
          fmt::format("After {} iterations, MGRIT's residual is {:.3g} times the tolerance, from "
                      "{:.3g} at first. Use fewer levels, less coarsening, an L-stable method or "
                      "looser tolerances.",
                      residuals.size(), residuals.back(), residuals.front())};
}

}  // namespace stagecraft::detail
