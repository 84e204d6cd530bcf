#include "device/on_device.hpp"

#ifdef STAGECRAFT_HAS_CUDA

#include "device/kernels.hpp"
#include "grid/on_grid.hpp"
#include "simulate_on.hpp"

namespace stagecraft::testset {
namespace {

Device open_device(const std::string& name) {
  return name == "emulated" ? Device::emulated() : Device::cuda();
}

void add_heat(const HeatModel& heat, const Grid& grid, ProblemOn<DeviceVector>& problem) {
  detail::require(!heat.preconditioned, "heat-2d has no preconditioner on a device. Leave it out.");
  const Rhs<DeviceVector> diffuse =
      device_diffusion(problem.y0.device(), grid.shape(), heat.conductivity);
  const DeviceVector& shape = problem.y0;
  DeviceVector diffused = shape.clone();
  diffuse(0, shape, diffused);
  problem.equations.implicit_rhs = [=, w = heat.frequency](double t, const DeviceVector& u,
                                                           DeviceVector& f) {
    diffuse(t, u, f);
    combine(f, {{1, &f}, {-std::cos(w * t), &diffused}, {-w * std::sin(w * t), &shape}});
  };
  const KrylovOptions<DeviceVector> krylov{
      .method = heat.method,
      .max_iterations = heat.max_iterations,
      .jacobian_times = [diffuse](double t, const DeviceVector&, const DeviceVector& x,
                                  DeviceVector& product) { return diffuse(t, x, product); }};
  problem.linear_solver = [krylov](const SolvedParts&) {
    return KrylovSolver<DeviceVector>(krylov);
  };
}

void add_gas(const GasModel& gas, const Grid& grid, const Setup<double>& setup,
             ProblemOn<DeviceVector>& problem) {
  problem.equations = {.explicit_rhs = device_advection(problem.y0.device(), grid.shape()),
                       .fast_rhs = device_chemistry(gas.trace)};
  problem.linear_solver = [gas](const SolvedParts& parts) -> Any<LinearSolver<DeviceVector>> {
    if (parts.explicit_rhs || !parts.fast_rhs) return KrylovSolver<DeviceVector>();
    return device_chemistry_blocks(gas.trace);
  };
  const Scale<double>& inner = setup.inner;
  if (setup.inner_steps > 0 || inner.method.name.empty() ||
      detail::family_of(inner.method) != detail::Family::diagonally_implicit)
    return;
  problem.fast_solver = [gas, &inner] {
    return device_chemistry_integrator(gas.trace, inner.method, inner.rtol, inner.atol);
  };
}

}  // namespace

void require_device(const std::string& name) { open_device(name); }

Simulation<double> simulate_on_device(const TestProblem<double>& problem,
                                      const Setup<double>& setup) {
  const OnGrid* const on_grid = problem.on_grid.get();
  detail::require(on_grid != nullptr && on_grid->device_model.index() > 0,
                  problem.name +
                      " has no kernels for a device, as heat-2d and euler-primordial "
                      "have. Leave out --device.");
  detail::require(on_grid->grid.communicator().size() == 1,
                  "A run on a device has one rank in space. Leave out mpirun, or --device.");
  const detail::Family family = detail::family_of(setup.method);
  detail::require(family != detail::Family::fully_implicit && family != detail::Family::rosenbrock,
                  setup.method.name + " needs the whole Jacobian, and cannot run on a device.");
  detail::require(!setup.mgrit, "MGRIT cannot run on a device. Leave out --device.");
  ProblemOn<DeviceVector> moved{.name = problem.name,
                                .t0 = problem.t0,
                                .tf = problem.tf,
                                .y0 = DeviceVector(open_device(setup.device), problem.y0),
                                .linear_implicit = problem.linear_implicit};
  if (const auto* heat = std::get_if<HeatModel>(&on_grid->device_model)) {
    add_heat(*heat, on_grid->grid, moved);
  } else {
    add_gas(std::get<GasModel>(on_grid->device_model), on_grid->grid, setup, moved);
  }
  return simulate_on(moved, setup);
}

}  // namespace stagecraft::testset

#else

namespace stagecraft::testset {

void require_device(const std::string& name) {
  throw InputError("This build has no CUDA, so it cannot use the device " + name +
                   ". Leave out --device, or build with -DSTAGECRAFT_CUDA=ON.");
}

Simulation<double> simulate_on_device(const TestProblem<double>& /*problem*/,
                                      const Setup<double>& setup) {
  require_device(setup.device);
  return {};
}

}  // namespace stagecraft::testset

#endif
