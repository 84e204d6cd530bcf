#include "trajectory.hpp"

namespace stagecraft::testset {
namespace {

constexpr std::size_t most_trajectory_numbers = 10'000'000;

}  // namespace

TrajectoryRecorder::TrajectoryRecorder(const TestProblem<double>& problem,
                                       const RunOptions& options)
    : t0_(problem.t0),
      tf_(problem.tf),
      points_per_step_(options.points_per_step),
      samples_(options.samples),
      last_{t0_, {problem.y0.begin(), problem.y0.end()}},
      y_(problem.y0),
      kept_{last_} {}

void TrajectoryRecorder::observe(Integrator<>& solver) {
  const double begin = last_.t;
  if (solver.t() == begin) return;
  for (int k = 1; samples_ == 0 && k <= points_per_step_; ++k) {
    record(std::lerp(begin, solver.t(), static_cast<double>(k) / points_per_step_), solver);
  }
  for (; next_sample_ <= samples_; ++next_sample_) {
    const double t = std::lerp(t0_, tf_, static_cast<double>(next_sample_) / samples_);
    if (tf_ > t0_ ? t > solver.t() : t < solver.t()) break;
    record(t, solver);
  }
}

void TrajectoryRecorder::record(double t, Integrator<>& solver) {
  if (!solver.interpolate(t, y_)) return;
  last_ = {t, {y_.begin(), y_.end()}};
  if (++offered_ % stride_ != 0) return;
  kept_.push_back(last_);
  if (kept_.size() < 3 || kept_.size() * (y_.size() + 1) <= most_trajectory_numbers) return;
  for (std::size_t k = 2; k < kept_.size(); k += 2) kept_[k / 2] = std::move(kept_[k]);
  kept_.resize((kept_.size() + 1) / 2);
  stride_ *= 2;
}

std::vector<Sample> TrajectoryRecorder::finish() {
  if (kept_.back().t != last_.t) kept_.push_back(last_);
  return std::move(kept_);
}

}  // namespace stagecraft::testset
