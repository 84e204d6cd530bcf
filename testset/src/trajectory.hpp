#pragma once

#include "simulation.hpp"

namespace stagecraft::testset {

/// Collects the points that RunOptions asks for, from the dense output.
class TrajectoryRecorder {
 public:
  TrajectoryRecorder(const TestProblem<double>& problem, const RunOptions& options);

  /// Records up to solver.t().
  void observe(Integrator<>& solver);
  std::vector<Sample> finish();

 private:
  void record(double t, Integrator<>& solver);

  double t0_;
  double tf_;
  int points_per_step_;
  int samples_;
  int next_sample_ = 1;
  Sample last_;
  Vector y_;
  std::size_t offered_ = 0;
  std::size_t stride_ = 1;
  std::vector<Sample> kept_;
};

}  // namespace stagecraft::testset
