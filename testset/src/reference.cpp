#include "reference.hpp"

#include "grid/on_grid.hpp"
#include "simulation.hpp"

namespace stagecraft::testset {

template <class Real>
void ensure_reference(TestProblem<Real>& problem) {
  if (problem.exact || problem.reference) return;
  constexpr bool quad = sizeof(Real) > sizeof(double);
  // On a grid, differences of large fluxes leave round-off in fields that should be zero.
  double noise = 0;
  if (problem.on_grid) {
    const double largest = distance(problem.y0, BasicVector<Real>(problem.y0.size()));
    noise = 1e-18 * problem.on_grid->grid.communicator().max(largest);
  }
  const auto solve = [&](const char* method, double rtol, std::int64_t max_steps) {
    Setup<Real> setup;
    setup.method = tables::method(method);
    setup.rtol = rtol;
    setup.atol = std::max(rtol * problem.atol_per_rtol, noise);
    setup.max_steps = max_steps;
    return simulate(problem, setup);
  };
  // The explicit method is far the more accurate, unless stiffness stops it.
  const char* method = "Verner-16-8-9";
  double rtol = quad ? 1e-29 : 1e-13;
  Simulation<Real> rough;
  if (!problem.equations.mass.singular) rough = solve(method, 10 * rtol, 20'000);
  if (problem.equations.mass.singular || !rough.result) {
    method = "ESDIRK547L2SA2";
    rtol = quad ? 1e-18 : 1e-12;
    rough = solve(method, 10 * rtol, 1'000'000);
  }
  const Simulation<Real> fine = rough.result ? solve(method, rtol, 2'000'000) : rough;
  detail::require(
      bool(fine.result),
      problem.name + " has no exact solution, and none could be computed. " + fine.result.message);
  problem.reference = fine.y;
  problem.reference_error = distance(fine.y, rough.y) / 3;
}

template void ensure_reference(TestProblem<double>&);
template void ensure_reference(TestProblem<Quad>&);

}  // namespace stagecraft::testset
