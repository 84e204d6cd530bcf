#include "test_kernels.hpp"

#include "stagecraft/engine/device.hpp"

namespace stagecraft::test_cells {

struct AddIndex {
  double* y;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t i) const { y[i] += static_cast<double>(i); }
};

void add_indices(DeviceVector& y) { for_each_index(y.device(), y.size(), AddIndex{y.data()}); }

Rhs<DeviceVector> device_kaps_rhs(CellLayout layout) {
  return cell_rhs<DeviceVector>(Kaps{}, layout);
}

std::unique_ptr<LinearSolver<DeviceVector>> device_kaps_solver(CellLayout layout, bool by_size) {
  if (by_size) return std::make_unique<BlockSolver<DeviceVector>>(3, layout);
  return std::make_unique<BlockSolver<DeviceVector>>(Kaps{}, layout);
}

std::unique_ptr<InnerSolver<DeviceVector>> device_kaps_inner(const CellOptions& options) {
  return std::make_unique<CellIntegrator<DeviceVector>>(Kaps{}, tables::method("ESDIRK436L2SA"),
                                                        options);
}

Result advance_robertson(DeviceVector& y, const CellOptions& options) {
  return CellIntegrator<DeviceVector>(Robertson{}, tables::method("ESDIRK436L2SA"), options)
      .advance(y, 0, 40);
}

}  // namespace stagecraft::test_cells
