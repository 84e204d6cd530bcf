// One fixed explicit step, beside Boost.odeint's hand-written steppers for the same tables.
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "race.hpp"
#include "stagecraft/engine.hpp"

namespace stagecraft::bench {
namespace {

using PeerState = std::vector<double>;

/// Harmonic oscillators: about the cheapest right-hand side whose solution neither dies nor grows.
/// Each side inlines it as far as its own design allows.
template <class State>
void oscillators(const State& y, State& f) {
  const std::size_t half = y.size() / 2;
  for (std::size_t i = 0; i < half; ++i) {
    f[i] = y[half + i];
    f[half + i] = -y[i];
  }
}

template <class PeerStepper>
void fixed_step(benchmark::State& state, PeerStepper peer, const char* table) {
  constexpr double h = 1.0 / 64;
  const auto n = static_cast<std::size_t>(state.range(0));
  const std::size_t steps = std::max<std::size_t>(1, 200'000 / n);
  const double span = h * static_cast<double>(steps);

  const Problem<> problem{.rhs = [](double, const Vector& y, Vector& f) { oscillators(y, f); }};
  Integrator solver(ErkStepper(problem, tables::method(table)), 0, Vector(n, 1), {.step = h});
  PeerState y(n, 1);
  const auto rhs = [](const PeerState& x, PeerState& f, double) { oscillators(x, f); };
  race(
      state, static_cast<double>(steps), [&] { (void)solver.advance_to(solver.t() + span); },
      [&] { boost::numeric::odeint::integrate_n_steps(std::ref(peer), rhs, y, 0.0, h, steps); });
  if (!(std::abs(y[0] - solver.y()[0]) < 1e-8)) state.SkipWithError("the two solutions differ");
}

void fixed_step_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(64)->Arg(4096)->Arg(4'000'000)->MinTime(2);
}

BENCHMARK_CAPTURE(fixed_step, rk4, boost::numeric::odeint::runge_kutta4_classic<PeerState>(), "RK4")
    ->Apply(fixed_step_sizes);
BENCHMARK_CAPTURE(fixed_step, dormand_prince,
                  boost::numeric::odeint::runge_kutta_dopri5<PeerState>(), "Dormand-Prince")
    ->Apply(fixed_step_sizes);

}  // namespace
}  // namespace stagecraft::bench
