// The body of a simulation, for any vector type.
#pragma once

#include <chrono>

#include "steppers.hpp"

namespace stagecraft::testset {

template <class V>
concept OnHost = ContiguousVector<detail::LocalOf<V>>;

/// This rank's part of y, in the host's memory.
template <class V>
decltype(auto) host_part(const V& y) {
  if constexpr (OnHost<V>) {
    return detail::local_part(y);
  } else {
    return y.to_host();
  }
}

template <class V>
StepView<RealOf<V>> view_of(Integrator<V>& solver) {
  return {solver.t(), [&solver](RealOf<V> t, BasicVector<RealOf<V>>& y) {
            if constexpr (std::same_as<V, BasicVector<RealOf<V>>>) {
              return bool(solver.interpolate(t, y));
            } else {
              V whole = solver.y().clone();
              const Result result = solver.interpolate(t, whole);
              y = host_part(whole);
              return bool(result);
            }
          }};
}

/// Advances to exactly t_end, and notes the events on the way.
template <class V>
Result land_on(RealOf<V> t_end, Integrator<V>& solver, const Setup<RealOf<V>>& setup,
               std::vector<EventTime>& events) {
  solver.set_stop_time(t_end);
  for (;;) {
    Result result = setup.at_step ? solver.step_towards(t_end) : solver.advance_to(t_end);
    if (!result) return result;
    for (const Crossing& crossing : solver.crossings())
      events.push_back({static_cast<double>(solver.t()), crossing.index});
    if (setup.at_step) setup.at_step(view_of(solver));
    if (result.status == Status::stop_time) return {};
    if (setup.step == 0 && solver.stats().steps >= setup.max_steps) {
      return detail::failure({Status::too_many_steps}, static_cast<double>(solver.t()),
                             solver.stats().last_step, true);
    }
  }
}

template <class V>
Options<V> options_for(const ProblemOn<V>& problem, const Setup<RealOf<V>>& setup) {
  Options<V> options{.rtol = setup.rtol,
                     .atol = setup.atol,
                     .step = setup.step,
                     .max_steps = setup.max_steps,
                     .control = setup.control,
                     .events = problem.events,
                     .constraints = problem.constraints};
  if constexpr (std::same_as<V, BasicVector<RealOf<V>>>) {
    options.controller = setup.controller;
  } else if (setup.controller) {
    options.controller = [propose = setup.controller](const StepHistory& history,
                                                      [[maybe_unused]] const V& y) {
      if constexpr (OnHost<V>) return propose(history, y.local());
      return propose(history, {});  // The named controllers do not look at the state.
    };
  }
  return options;
}

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class V>
Simulation<RealOf<V>> simulate_by_mgrit(const ProblemOn<V>& problem,
                                        const Setup<RealOf<V>>& setup) {
  detail::require(problem.breaks.empty(),
                  problem.name + " has jumps in time, which MGRIT's steps would cross.");
  const auto start = std::chrono::steady_clock::now();
  const StepperFactory<V> factory(problem, setup);
  const MgritSolution<V> end =
      mgrit<V>([&](int) { return factory.stepper(); }, problem.t0, problem.y0, problem.tf,
               options_for(problem, setup), *setup.mgrit);
  return {.result = end.result,
          .t = end.result ? problem.tf : problem.t0,
          .y = detail::local_part(end.result ? end.y : problem.y0),
          .stats = end.stats,
          .seconds = seconds_since(start),
          .mgrit = MgritHistory{end.levels, end.residuals}};
}

template <class V>
Simulation<RealOf<V>> simulate_on(const ProblemOn<V>& problem, const Setup<RealOf<V>>& setup) {
  if constexpr (std::same_as<RealOf<V>, double> && OnHost<V>) {
    if (setup.mgrit) return simulate_by_mgrit(problem, setup);
  }
  const auto start = std::chrono::steady_clock::now();
  Integrator<V> solver(StepperFactory<V>(problem, setup).stepper(), problem.t0, problem.y0,
                       options_for(problem, setup));
  Simulation<RealOf<V>> run;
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
    if (run.result && setup.at_output) setup.at_output(solver.t(), host_part(solver.y()));
  }
  run.seconds = seconds_since(start);
  run.t = solver.t();
  run.y = host_part(solver.y());
  run.stats = solver.stats();
  return run;
}

}  // namespace stagecraft::testset
