// BlockSolver for a DeviceVector: kernels fill the blocks, and cuBLAS factors them.
#pragma once

#include "stagecraft/engine/cells/block_solver.hpp"
#include "stagecraft/engine/device/cell_launcher.hpp"
#include "stagecraft/engine/device/device_vector.hpp"

namespace stagecraft::detail {

/// All that does not depend on the cell's equations. The library holds its kernels.
class DeviceBlockStore {
 public:
  DeviceBlockStore(const Device& device, const CellGrid& grid, std::size_t active);

  static const double* address(const DeviceVector& x) { return x.data(); }

  // As in Blocks.
  void move(const BlockPoint& point, const DeviceVector& f, DeviceVector& moved);
  void copy_unknown(std::size_t j, const DeviceVector& from, DeviceVector& to) const;
  void set_column(std::size_t j, const DeviceVector& increments, const DeviceVector& change);
  bool factor(double gamma);
  void solve(DeviceVector& x);

 protected:
  const Device& device() const { return jacobians_.device(); }
  double* jacobians() { return jacobians_.data(); }
  CellLauncher& launcher() { return launcher_; }

 private:
  DeviceBlocks blocks();

  CellGrid grid_;
  std::size_t n_;
  DeviceArray<double> jacobians_;
  DeviceArray<double> factors_;
  DeviceArray<double> vectors_;
  DeviceArray<double*> pointers_;  ///< To each of the factors, and then to each of the vectors.
  DeviceArray<int> pivots_;
  DeviceArray<int> zero_pivots_;
  CellLauncher launcher_;
};

template <class Cell>
struct JacobianKernel {
  Cell cell;
  BlockPoint point;
  double* jacobians;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t number, double* memory) const {
    const auto n = active_size(cell);
    point.differentiate(cell, number, jacobians + number * n * n, memory);
  }
};

template <class Cell, class T>
class Blocks<DeviceVector, Cell, T> : public DeviceBlockStore {
 public:
  Blocks(const Cell& cell, const DeviceVector& y, const CellGrid& grid)
      : DeviceBlockStore(y.device(), grid, active_size(cell)), cell_(cell) {}

  void differentiate(const BlockPoint& point) {
    launcher().template run<4 * small_cell_size<Cell>()>(
        device(), point.grid.count, 4 * cell_size(cell_),
        JacobianKernel<Cell>{cell_, point, jacobians()});
  }

 private:
  Cell cell_;
};

}  // namespace stagecraft::detail
