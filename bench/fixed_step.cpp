// One fixed explicit step, beside Boost.odeint's hand-written steppers for the same tables.
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "oscillators.hpp"
#include "race.hpp"
#include "stagecraft/engine.hpp"

namespace stagecraft::bench {
namespace {

using PeerState = std::vector<double>;

/// With Rhs = oscillators, odeint inlines it into its stages, which a type-erased call cannot do.
template <class PeerStepper, auto Rhs>
void fixed_step(benchmark::State& state, const char* table) {
  constexpr double h = 1.0 / 64;
  const auto n = static_cast<std::size_t>(state.range(0));
  const std::size_t steps = std::max<std::size_t>(1, 200'000 / n);
  const double span = h * static_cast<double>(steps);

  const Problem<> problem{
      .rhs = [](double, const Vector& y, Vector& f) { Rhs(y.data(), f.data(), y.size()); }};
  Integrator solver(ErkStepper(problem, tables::method(table)), 0, Vector(n, 1), {.step = h});
  PeerStepper peer;
  PeerState y(n, 1);
  const auto rhs = [](const PeerState& x, PeerState& f, double) {
    Rhs(x.data(), f.data(), x.size());
  };
  race(
      state, static_cast<double>(steps), [&] { (void)solver.advance_to(solver.t() + span); },
      [&] { boost::numeric::odeint::integrate_n_steps(std::ref(peer), rhs, y, 0.0, h, steps); });
  if (!(std::abs(y[0] - solver.y()[0]) < 1e-8)) state.SkipWithError("the two solutions differ");
}

template <auto Rhs>
void rk4(benchmark::State& state) {
  fixed_step<boost::numeric::odeint::runge_kutta4_classic<PeerState>, Rhs>(state, "RK4");
}

template <auto Rhs>
void dormand_prince(benchmark::State& state) {
  fixed_step<boost::numeric::odeint::runge_kutta_dopri5<PeerState>, Rhs>(state, "Dormand-Prince");
}

void fixed_step_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(64)->Arg(4096)->Arg(4'000'000)->MinTime(2);
}

BENCHMARK(dormand_prince<compiled_apart>)->Apply(fixed_step_sizes);
BENCHMARK(rk4<compiled_apart>)->Apply(fixed_step_sizes);
BENCHMARK(dormand_prince<oscillators>)->Apply(fixed_step_sizes);
BENCHMARK(rk4<oscillators>)->Apply(fixed_step_sizes);

}  // namespace
}  // namespace stagecraft::bench
