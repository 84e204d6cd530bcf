// The Brusselator with advection and diffusion on [0, 1] (Reynolds et al., ACM TOMS 49, 2023, eq.
// 22):
//
//   u_t = −c u_x + d u_xx + a − (w + 1) u + v u²
//   v_t = −c v_x + d v_xx + w u − v u²
//   w_t = −c w_x + d w_xx + (b − w)/ε − w u
//
// The paper prints u_xx in all three. Differences are centred, on n points that include both ends,
// where the solution stays fixed. The unknowns of a point lie together.
#include <array>
#include <numbers>

#include "problems/builtin.hpp"

namespace stagecraft::testset {
namespace {

/// f_i = left y_{i−1} + middle y_i + right y_{i+1}, for each of the three species.
Rhs<Vector> brusselator_stencil(double left, double middle, double right) {
  return [=](double, const Vector& y, Vector& f) {
    const std::size_t end = y.size() - 3;
    for (std::size_t i = 0; i < 3; ++i) f[i] = f[end + i] = 0;
    for (std::size_t i = 3; i < end; ++i) f[i] = left * y[i - 3] + middle * y[i] + right * y[i + 3];
  };
}

Rhs<Vector> brusselator_reaction(double a, double b, double epsilon) {
  return [a, b, rate = 1 / epsilon](double, const Vector& y, Vector& f) {
    const std::size_t end = y.size() - 3;
    for (std::size_t i = 0; i < 3; ++i) f[i] = f[end + i] = 0;
    for (std::size_t i = 3; i < end; i += 3) {
      const double u = y[i], v = y[i + 1], w = y[i + 2];
      f[i] = a - (w + 1) * u + v * u * u;
      f[i + 1] = w * u - v * u * u;
      f[i + 2] = (b - w) * rate - w * u;
    }
  };
}

}  // namespace

TestProblem<double> brusselator_adr_problem(Parameters& parameters) {
  const std::size_t n = parameters.count("n", 512, 3, 10'000'000);
  const auto a = parameters.number<double>("a", "0.6");
  const auto b = parameters.number<double>("b", "2");
  const auto c = parameters.number<double>("c", "0.001");
  const auto d = parameters.number<double>("d", "0.01");
  const auto epsilon = parameters.number<double>("epsilon", "0.01");
  const std::string reaction = parameters.text("reaction", "fast");
  detail::require(reaction == "fast" || reaction == "implicit" || reaction == "explicit",
                  "brusselator-adr: reaction must be fast, implicit or explicit.");

  const double dx = 1 / static_cast<double>(n - 1);
  TestProblem<double> problem{.tf = 10, .y0 = Vector(3 * n)};
  for (std::size_t i = 0; i < 3 * n; ++i) {
    const std::size_t point = i / 3;
    problem.y0[i] = std::array{a, b / a, b}[i % 3] +
                    0.1 * std::sin(std::numbers::pi * static_cast<double>(point) * dx);
    if (n <= 10'000) problem.variables.push_back("uvw"[i % 3] + std::to_string(point + 1));
  }
  Problem<>& parts = problem.equations;
  parts.explicit_rhs = brusselator_stencil(c / (2 * dx), 0, -c / (2 * dx));
  if (d != 0)
    parts.implicit_rhs = brusselator_stencil(d / (dx * dx), -2 * d / (dx * dx), d / (dx * dx));
  Rhs<Vector>& joined = reaction == "fast"       ? parts.fast_rhs
                        : reaction == "implicit" ? parts.implicit_rhs
                                                 : parts.explicit_rhs;
  joined = detail::sum_of_parts<Vector>({joined, brusselator_reaction(a, b, epsilon)}, problem.y0);
  problem.linear_implicit = reaction != "implicit";
  problem.band = {3, 3};
  problem.atol_per_rtol = 1e-5;
  problem.default_method = "ARK436L2SA";
  return problem;
}

}  // namespace stagecraft::testset
