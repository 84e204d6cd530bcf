#include "simulation.hpp"

#include <chrono>

#include "steppers.hpp"

namespace stagecraft::testset {
namespace {

/// Advances to exactly t_end, and notes the events on the way.
template <class V>
Result land_on(RealOf<V> t_end, Integrator<V>& solver, const SetupOn<V>& setup,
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

template <class V>
SimulationOn<V> simulate(const ProblemOn<V>& problem, const SetupOn<V>& setup) {
  const auto start = std::chrono::steady_clock::now();
  Integrator<V> solver(StepperFactory<V>(problem, setup).stepper(), problem.t0, problem.y0,
                       {.rtol = setup.rtol,
                        .atol = setup.atol,
                        .step = setup.step,
                        .max_steps = setup.max_steps,
                        .controller = setup.controller,
                        .control = setup.control,
                        .events = problem.events,
                        .constraints = problem.constraints});
  SimulationOn<V> run;
  std::size_t piece = 0;
  if (problem.enter_piece) problem.enter_piece(piece);
  for (std::size_t output = 0; run.result && output <= setup.outputs.size(); ++output) {
    const RealOf<V> t_out = output < setup.outputs.size() ? setup.outputs[output] : problem.tf;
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
