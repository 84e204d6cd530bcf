// What the tests run on a device. nvcc compiles it, if the build has CUDA.
#pragma once

#include "cell_models.hpp"
#include "stagecraft/engine/cells/cell_job.hpp"
#include "stagecraft/engine/device/device_vector.hpp"
#include "stagecraft/engine/linear/linear_solver.hpp"
#include "stagecraft/engine/steppers/inner.hpp"

namespace stagecraft::test_cells {

/// y_i = y_i + i
void add_indices(DeviceVector& y);

Rhs<DeviceVector> device_kaps_rhs(CellLayout layout);
/// With `by_size`, from differences of the right-hand side.
std::unique_ptr<LinearSolver<DeviceVector>> device_kaps_solver(CellLayout layout, bool by_size);
std::unique_ptr<InnerSolver<DeviceVector>> device_kaps_inner(const CellOptions& options);

/// Takes cells of Robertson's reaction to t = 40.
Result advance_robertson(DeviceVector& y, const CellOptions& options);

}  // namespace stagecraft::test_cells
