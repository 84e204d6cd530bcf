#include "stagecraft/testset/run.hpp"

#include "run_setup.hpp"
#include "trajectory.hpp"

namespace stagecraft::testset {
namespace {

Run describe_run(const TestProblem<double>& problem, const Setup<double>& setup,
                 const Simulation<double>& end) {
  Run run{.problem = problem.name,
          .method = setup.method.name,
          .inner = setup.inner.method.name,
          .result = end.result,
          .t = end.t,
          .variables = problem.variables,
          .y = {end.y.begin(), end.y.end()},
          .y_norm = detail::norm_of(end.y, {.y = &end.y}),
          .seconds = end.seconds,
          .events = end.events,
          .stats = end.stats};
  while (run.variables.size() < run.y.size())
    run.variables.push_back("y" + std::to_string(run.variables.size() + 1));
  if (problem.exact) {
    run.error = distance(end.y, problem.exact(end.t));
  } else if (problem.reference && end.result) {
    run.error = distance(end.y, *problem.reference);
  }
  return run;
}

}  // namespace

Run run(const std::string& problem_name, const RunOptions& options) {
  detail::require(options.repeat > 0, "The number of repeats must be positive.");
  detail::require(options.samples >= 0 && options.points_per_step >= 0,
                  "The number of samples must not be negative.");
  TestProblem<double> problem = load_problem<double>(problem_name, options.settings);
  if (options.tf && *options.tf != problem.tf) {
    detail::require(std::isfinite(*options.tf), "The final time must be finite.");
    problem.tf = *options.tf;
    problem.reference.reset();
  }
  Setup<double> setup = setup_for(problem, options);
  std::optional<TrajectoryRecorder> recorder;
  if (options.samples > 0 || options.points_per_step > 0) recorder.emplace(problem, options);
  if (recorder || options.progress) {
    setup.at_step = [&](Integrator<>& solver) {
      if (recorder) recorder->observe(solver);
      if (options.progress) options.progress((solver.t() - problem.t0) / (problem.tf - problem.t0));
    };
  }
  Run run = describe_run(problem, setup, simulate(problem, setup));
  if (recorder) run.trajectory = recorder->finish();
  setup.at_step = nullptr;
  for (int k = 1; k < options.repeat; ++k)
    run.seconds = std::min(run.seconds, simulate(problem, setup).seconds);
  return run;
}

}  // namespace stagecraft::testset
