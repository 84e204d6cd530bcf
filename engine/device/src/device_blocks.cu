#include "stagecraft/engine/device/device_blocks.hpp"

#include <climits>

namespace stagecraft::detail {
namespace block_kernels {

struct Point {
  double** pointers;
  double* first;
  std::size_t stride;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t k) const { pointers[k] = first + k * stride; }
};

struct Move {
  BlockPoint point;
  std::size_t n;
  const double* f;
  double* moved;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t cell, double* memory) const {
    point.move(cell, n, f, moved, memory);
  }
};

/// Of the k-th active unknown of all cells, counted by cell.
struct Places {
  CellGrid grid;
  std::size_t n;

  STAGECRAFT_HOST_DEVICE std::size_t of(std::size_t k) const { return grid.offset(k / n, k % n); }
};

struct CopyUnknown {
  std::size_t stride;
  const double* from;
  double* to;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t cell) const {
    to[cell * stride] = from[cell * stride];
  }
};

struct SetColumn {
  Places places;
  std::size_t j;
  const double* increments;
  const double* change;
  double* jacobians;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t k) const {
    const double increment = increments[places.grid.offset(k / places.n, j)];
    jacobians[k * places.n + j] = change[places.of(k)] / increment;
  }
};

struct NewtonEntry {
  std::size_t n;
  double gamma;
  const double* jacobians;
  double* matrices;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t k) const {
    matrices[k] = (k / n % n == k % n ? 1 : 0) - gamma * jacobians[k];
  }
};

/// 0 for a block that is regular and finite.
struct Flaw {
  std::size_t n;
  const double* factors;
  const int* zero_pivots;

  STAGECRAFT_HOST_DEVICE DeviceSum operator()(std::size_t cell, std::size_t) const {
    double flaw = zero_pivots[cell] != 0 ? 1 : 0;
    for (std::size_t i = 0; i < n; ++i) flaw += 0 * factors[(cell * n + i) * n + i];
    return {flaw};
  }
};

struct Exchange {
  Places places;
  double* state;
  double* packed;
  bool pack;

  STAGECRAFT_HOST_DEVICE void operator()(std::size_t k) const {
    if (pack) {
      packed[k] = state[places.of(k)];
    } else {
      state[places.of(k)] = packed[k];
    }
  }
};

}  // namespace block_kernels

DeviceBlockStore::DeviceBlockStore(const Device& device, const CellGrid& grid, std::size_t active)
    : grid_(grid),
      n_(active),
      jacobians_(device, grid.count * n_ * n_),
      factors_(device, grid.count * n_ * n_),
      vectors_(device, grid.count * n_),
      pointers_(device, 2 * grid.count),
      pivots_(device, grid.count * n_),
      zero_pivots_(device, grid.count) {
  require(pivots_.size() <= INT_MAX, "cuBLAS takes 2147483647 unknowns at most. Use more devices.");
  double** const pointers = pointers_.data();
  for_each_index(device, grid.count, block_kernels::Point{pointers, factors_.data(), n_ * n_});
  for_each_index(device, grid.count,
                 block_kernels::Point{pointers + grid.count, vectors_.data(), n_});
}

DeviceBlocks DeviceBlockStore::blocks() {
  return {static_cast<int>(n_), static_cast<int>(grid_.count),
          pointers_.data(),     pointers_.data() + grid_.count,
          pivots_.data(),       zero_pivots_.data()};
}

void DeviceBlockStore::move(const BlockPoint& point, const DeviceVector& f, DeviceVector& moved) {
  launcher_.run<3 * 16>(device(), grid_.count, 3 * n_,
                        block_kernels::Move{point, n_, f.data(), moved.data()});
}

void DeviceBlockStore::copy_unknown(std::size_t j, const DeviceVector& from,
                                    DeviceVector& to) const {
  const std::size_t first = grid_.offset(0, j);
  if (grid_.count == 0) return;
  for_each_index(
      device(), grid_.count,
      block_kernels::CopyUnknown{grid_.cell_stride, from.data() + first, to.data() + first});
}

void DeviceBlockStore::set_column(std::size_t j, const DeviceVector& increments,
                                  const DeviceVector& change) {
  for_each_index(
      device(), vectors_.size(),
      block_kernels::SetColumn{{grid_, n_}, j, increments.data(), change.data(), jacobians()});
}

bool DeviceBlockStore::factor(double gamma) {
  if (grid_.count == 0) return true;
  for_each_index(device(), factors_.size(),
                 block_kernels::NewtonEntry{n_, gamma, jacobians(), factors_.data()});
  device().backend().factor(blocks());
  const block_kernels::Flaw flaw{n_, factors_.data(), zero_pivots_.data()};
  return reduce(device(), grid_.count, blocks_for(grid_.count), flaw).value == 0;
}

void DeviceBlockStore::solve(DeviceVector& x) {
  if (grid_.count == 0) return;
  block_kernels::Exchange exchange{{grid_, n_}, x.data(), vectors_.data(), true};
  for_each_index(device(), vectors_.size(), exchange);
  device().backend().solve(blocks());
  exchange.pack = false;
  for_each_index(device(), vectors_.size(), exchange);
}

}  // namespace stagecraft::detail
