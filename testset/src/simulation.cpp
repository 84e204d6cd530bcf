#include "simulation.hpp"

#include <chrono>

#include "stagecraft/engine.hpp"

namespace stagecraft::testset {
namespace {

template <class Real, class V = BasicVector<Real>>
StageSolver<V> stage_solver(const TestProblem<Real>& problem, const Setup<Real>& setup,
                            bool linear) {
  NewtonOptions options = setup.newton;
  if (linear) options.linearity = Linearity::linear;
  if (problem.band)
    return Newton<V>(BandSolver<V>(problem.band->lower, problem.band->upper), options);
  return Newton<V>(DenseSolver<V>(), options);
}

template <class Real, class V = BasicVector<Real>>
StepperOptions<V> stepper_options(const Setup<Real>& setup) {
  return {.predictor = setup.predictor, .deduce_implicit_rhs = setup.deduce_implicit_rhs};
}

template <class Real, class V = BasicVector<Real>>
Any<Stepper<V>> single_rate_stepper(const TestProblem<Real>& problem, const Problem<V>& equations,
                                    const tables::Method& method, const Setup<Real>& setup) {
  const detail::Family family = detail::family_of(method);
  if (family == detail::Family::fully_implicit) return IrkStepper<V>(equations, method);
  const bool only_linear_part = problem.linear_implicit && !equations.rhs && !equations.fast_rhs &&
                                (family == detail::Family::additive || !equations.explicit_rhs);
  return ArkStepper<V>(equations, method, stage_solver(problem, setup, only_linear_part),
                       stepper_options(setup));
}

template <class Real, class V = BasicVector<Real>>
Any<Stepper<V>> make_stepper(const TestProblem<Real>& problem, const Setup<Real>& setup) {
  const Problem<V>& equations = problem.equations;
  if (detail::family_of(setup.method) != detail::Family::multirate) {
    return single_rate_stepper(problem, equations, setup.method, setup);
  }
  detail::require(
      detail::family_of(setup.inner.method) != detail::Family::multirate,
      "The inner method must be an rk or ark table, since a problem has only one fast part.");
  Problem<V> fast = equations.fast();
  if (!fast.rhs) fast.rhs = detail::zero_rhs<V>();
  InnerIntegrator<V> inner(single_rate_stepper(problem, fast, setup.inner.method, setup),
                           {.rtol = setup.inner.rtol, .atol = setup.inner.atol}, setup.inner_steps);
  const bool only_linear_part =
      problem.linear_implicit && !equations.rhs &&
      (detail::slow_parts(setup.method)[detail::explicit_index] || !equations.explicit_rhs);
  return MriStepper<V>(equations, setup.method, std::move(inner),
                       stage_solver(problem, setup, only_linear_part), stepper_options(setup));
}

/// Advances to exactly t_end, and notes the events on the way.
template <class Real>
Result land_on(Real t_end, Integrator<BasicVector<Real>>& solver, const Setup<Real>& setup,
               std::vector<EventTime>& events) {
  solver.set_stop_time(t_end);
  for (;;) {
    Result result = setup.at_step ? solver.step_towards(t_end) : solver.advance_to(t_end);
    if (!result) return result;
    for (const Crossing& crossing : solver.crossings())
      events.push_back({static_cast<double>(solver.t()), crossing.index});
    if (setup.at_step) setup.at_step(solver);
    if (result.status == Status::stop_time) return {};
    if (setup.step == 0 && solver.stats().steps >= setup.max_steps) {
      return detail::failure({Status::too_many_steps}, static_cast<double>(solver.t()),
                             solver.stats().last_step, true);
    }
  }
}

}  // namespace

template <class Real>
Simulation<Real> simulate(const TestProblem<Real>& problem, const Setup<Real>& setup) {
  const auto start = std::chrono::steady_clock::now();
  Integrator<BasicVector<Real>> solver(make_stepper(problem, setup), problem.t0, problem.y0,
                                       {.rtol = setup.rtol,
                                        .atol = setup.atol,
                                        .step = setup.step,
                                        .max_steps = setup.max_steps,
                                        .controller = setup.controller,
                                        .control = setup.control,
                                        .events = problem.events,
                                        .constraints = problem.constraints});
  Simulation<Real> run;
  std::size_t piece = 0;
  if (problem.enter_piece) problem.enter_piece(piece);
  for (std::size_t output = 0; run.result && output <= setup.outputs.size(); ++output) {
    const Real t_out = output < setup.outputs.size() ? setup.outputs[output] : problem.tf;
    while (run.result && piece < problem.breaks.size() && problem.breaks[piece] < t_out) {
      run.result = land_on(problem.breaks[piece], solver, setup, run.events);
      problem.enter_piece(++piece);
      solver.reset(solver.t(), solver.y());
    }
    if (run.result) run.result = land_on(t_out, solver, setup, run.events);
    if (run.result && setup.at_output) setup.at_output(solver.t(), solver.y());
  }
  run.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  run.t = solver.t();
  run.y = solver.y();
  run.stats = solver.stats();
  return run;
}

template Simulation<double> simulate(const TestProblem<double>&, const Setup<double>&);
template Simulation<Quad> simulate(const TestProblem<Quad>&, const Setup<Quad>&);

}  // namespace stagecraft::testset
