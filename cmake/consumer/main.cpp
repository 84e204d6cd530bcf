// Reads a table, proves its order, and integrates y' = -y with it.
#include <cmath>

#include "stagecraft/engine.hpp"
#include "stagecraft/ordercheck/check.hpp"

int main() {
  using namespace stagecraft;
  const tables::Method heun = ordercheck::verified_method(tables::parse("0 |\n1 | 1\n| 1/2 1/2"));
  const Problem<> decay{.rhs = [](double, const Vector& y, Vector& f) { f[0] = -y[0]; }};
  Integrator solver(ErkStepper(decay, heun), 0.0, Vector{1.0}, {.step = 0.5});
  if (!solver.advance_to(1.0)) return 1;
  return heun.order == 2 && std::abs(solver.y()[0] - 0.625 * 0.625) < 1e-14 ? 0 : 1;
}
