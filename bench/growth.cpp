// Time and memory at ten times the size, for the explicit, band and Krylov paths.
#include "race.hpp"
#include "stagecraft/engine.hpp"

namespace stagecraft::bench {
namespace {

/// A chain with a cubic sink. Its stiffness does not grow with its length, so neither do the
/// counts.
void chain(double /*t*/, const Vector& y, Vector& f) {
  const std::size_t n = y.size();
  f[0] = f[n - 1] = 0;
  for (std::size_t i = 1; i + 1 < n; ++i)
    f[i] = 10 * (y[i - 1] - 2 * y[i] + y[i + 1]) - y[i] * y[i] * y[i];
}

Any<Stepper<>> explicit_path() {
  return ErkStepper(Problem<>{chain}, tables::method("Dormand-Prince"));
}
Any<Stepper<>> band_path() {
  return ArkStepper(Problem<>{chain}, tables::method("TRBDF2"), BandSolver(1, 1));
}
Any<Stepper<>> krylov_path() {
  return ArkStepper(Problem<>{chain}, tables::method("TRBDF2"), KrylovSolver());
}

/// `time_ratio` and `memory_ratio` are those of ten times as many unknowns as the argument, and
/// `vectors` is the memory of the larger run in units of one state.
template <auto MakeStepper>
void growth(benchmark::State& state) {
  const auto measure = [](std::size_t n) {
    Vector y0(n);
    for (std::size_t i = 0; i < n; ++i) y0[i] = std::sin(static_cast<double>(i));
    const double before = heap_bytes();
    Integrator<> solver(MakeStepper(), 0, y0,
                        {.rtol = 1e-3, .atol = 1e-3, .first_step = 0.01, .max_step = 0.01});
    const auto advance = [&] {
      solver.set_stop_time(solver.t() + 0.02);
      if (!solver.advance_to(1)) throw std::runtime_error("A step failed.");
    };
    advance();
    return std::pair(seconds_of(advance), heap_bytes() - before);
  };
  const auto n = static_cast<std::size_t>(state.range(0));
  for ([[maybe_unused]] auto turn : state) {
    const auto [small_seconds, small_bytes] = measure(n);
    const auto [seconds, bytes] = measure(10 * n);
    state.counters["time_ratio"] = seconds / small_seconds;
    state.counters["memory_ratio"] = bytes / small_bytes;
    state.counters["vectors"] = bytes / static_cast<double>(10 * n * sizeof(double));
  }
}

// Even the smaller size is beyond the caches.
BENCHMARK(growth<explicit_path>)->Arg(2'200'000)->Iterations(1);
BENCHMARK(growth<band_path>)->Arg(2'200'000)->Iterations(1);
BENCHMARK(growth<krylov_path>)->Arg(2'200'000)->Iterations(1);

}  // namespace
}  // namespace stagecraft::bench
