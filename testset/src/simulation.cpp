#include "device/on_device.hpp"
#include "grid/lift.hpp"
#include "simulate_on.hpp"

namespace stagecraft::testset {

template <class Real>
Simulation<Real> simulate(const TestProblem<Real>& problem, const Setup<Real>& setup) {
  if constexpr (std::same_as<Real, double>) {
    if (!setup.device.empty()) return simulate_on_device(problem, setup);
    if (runs_lifted(problem, setup)) return simulate_lifted(problem, setup);
  }
  return simulate_on(problem, setup);
}

template Simulation<double> simulate(const TestProblem<double>&, const Setup<double>&);
template Simulation<Quad> simulate(const TestProblem<Quad>&, const Setup<Quad>&);

Any<InnerSolver<Vector>> fast_solver_for(const TestProblem<double>& problem,
                                         const Setup<double>& setup) {
  return StepperFactory<Vector>(problem, setup).fast_solver();
}

}  // namespace stagecraft::testset
