// The batched solvers on two threads, and at ten times the size.
#include "race.hpp"
#include "stagecraft/engine.hpp"
#include "stiff_cells.hpp"

namespace stagecraft::bench {
namespace {

/// Each of these two solves a copy of y0, and returns the bytes that it then holds.
template <class Cell>
double own_steps(const Vector& y0) {
  const tables::Method method = tables::method("ESDIRK436L2SA");
  const double before = heap_bytes();
  Vector y = y0;
  CellIntegrator cells(Cell{}, method, {.rtol = 1e-4, .atol = 1e-8});
  if (!cells.advance(y, 0, Cell::end_time / 100)) throw std::runtime_error("A cell failed.");
  return heap_bytes() - before;
}

template <class Cell>
double common_steps(const Vector& y0) {
  constexpr double h = Cell::end_time * 1e-6;
  const tables::Method method = tables::method("ESDIRK436L2SA");
  const double before = heap_bytes();
  const Problem<> problem{.rhs = cell_rhs(Cell{})};
  Integrator solver(ArkStepper(problem, method, BlockSolver(Cell{})), 0, y0,
                    {.rtol = 1e-4, .atol = 1e-8, .step = h});
  if (!solver.advance_to(8 * h)) throw std::runtime_error("A step failed.");
  return heap_bytes() - before;
}

/// `speedup` is that of two threads over one.
template <auto Solve>
void cell_threads(benchmark::State& state) {
  if (!detail::has_openmp()) return state.SkipWithError("this build has no OpenMP");
  const Vector one = Primordial::initial_state(10'000);
  Vector two = one;
  two.set_threads(2);
  race(
      state, 10'000, [&] { Solve(two); }, [&] { Solve(one); });
}

/// `time_ratio` and `memory_ratio` are those of ten times as many cells as the argument.
template <auto Solve>
void cell_growth(benchmark::State& state) {
  const auto count = static_cast<std::size_t>(state.range(0));
  const Vector few = Primordial::initial_state(count), many = Primordial::initial_state(10 * count);
  double few_bytes = 0, many_bytes = 0;
  race(
      state, 1, [&] { few_bytes = Solve(few); }, [&] { many_bytes = Solve(many); });
  const double time_ratio = state.counters["speedup"];
  state.counters = {{"time_ratio", time_ratio},
                    {"memory_ratio", many_bytes / few_bytes},
                    {"bytes_per_cell", many_bytes / static_cast<double>(10 * count)}};
}

BENCHMARK(cell_threads<own_steps<PrimordialWithJacobian>>)->Iterations(5);
BENCHMARK(cell_threads<common_steps<PrimordialWithJacobian>>)->Iterations(5);
BENCHMARK(cell_growth<own_steps<PrimordialWithJacobian>>)->Arg(10'000)->Iterations(1);
BENCHMARK(cell_growth<common_steps<PrimordialWithJacobian>>)->Arg(10'000)->Iterations(1);

}  // namespace
}  // namespace stagecraft::bench
