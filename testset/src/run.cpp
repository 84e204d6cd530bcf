#include "stagecraft/testset/run.hpp"

#include <chrono>

#include "run_setup.hpp"

namespace stagecraft::testset {

Run run(const std::string& problem_name, const RunOptions& options) {
  detail::require(options.repeat > 0, "The number of repeats must be positive.");
  TestProblem<double> problem = load_problem<double>(problem_name, options.settings);
  if (options.tf && *options.tf != problem.tf) {
    detail::require(std::isfinite(*options.tf), "The final time must be finite.");
    problem.tf = *options.tf;
    problem.reference.reset();
  }
  Setup<double> setup = setup_for(problem, options);
  if (options.progress) {
    setup.at_step = [&](double t, const Vector&) {
      options.progress((t - problem.t0) / (problem.tf - problem.t0));
    };
  }

  Simulation<double> last;
  double best = std::numeric_limits<double>::infinity();
  for (int k = 0; k < options.repeat; ++k) {
    const auto start = std::chrono::steady_clock::now();
    last = simulate(problem, setup);
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }

  Run run{.problem = problem.name,
          .method = setup.method.name,
          .inner = setup.inner.method.name,
          .result = last.result,
          .t = last.t,
          .variables = problem.variables,
          .y = {last.y.begin(), last.y.end()},
          .y_norm = detail::norm_of(last.y, {.y = &last.y}),
          .seconds = best,
          .events = last.events,
          .stats = last.stats};
  if (problem.exact) {
    run.error = distance(last.y, problem.exact(last.t));
  } else if (problem.reference && last.result) {
    run.error = distance(last.y, *problem.reference);
  }
  return run;
}

}  // namespace stagecraft::testset
