// Launches a kernel with one thread for each cell, and gives each its working memory.
#pragma once

#include "stagecraft/engine/cells/cell.hpp"
#include "stagecraft/engine/device/launch.hpp"

namespace stagecraft::detail {

/// The size of a cell that is small and known to the compiler, and otherwise 0.
template <class Cell>
constexpr std::size_t small_cell_size() {
  if constexpr (FixedSize<Cell>) {
    return Cell::size <= 16 ? Cell::size : 0;
  } else {
    return 0;
  }
}

/// Gives kernel(cell, memory) working memory. Up to `Local` doubles are the thread's own, which the
/// device interleaves with its neighbours'. More than that lie in an array for all.
template <std::size_t Local, class Kernel>
struct WithMemory {
  double* array;
  std::size_t length;
  Kernel kernel;

  STAGECRAFT_HOST_DEVICE auto operator()(std::size_t cell, std::size_t thread) const {
    double own[Local + 1];
    return kernel(cell, length <= Local ? own : array + thread * length);
  }
};

/// Launches kernels that need working memory, on as many threads as 1 GiB of it serves.
class CellLauncher {
 public:
  template <std::size_t Local, class Kernel>
  auto run(const Device& device, std::size_t count, std::size_t length, const Kernel& kernel) {
    const std::size_t for_block = length <= Local ? 0 : length * block_threads;
    const unsigned blocks = blocks_for(count, (std::size_t{1} << 27U) / (for_block + 1));
    if (array_.size() < blocks * for_block || array_.device() != device)
      array_ = DeviceArray<double>(device, blocks * for_block);
    const WithMemory<Local, Kernel> whole{array_.data(), length, kernel};
    if constexpr (std::is_void_v<decltype(whole(0, 0))>) {
      map(device, count, blocks, whole);
    } else {
      return reduce(device, count, blocks, whole);
    }
  }

  CellLauncher() = default;
  /// A copy, as of a right-hand side, gets memory of its own.
  CellLauncher(const CellLauncher& /*other*/) {}
  CellLauncher& operator=(const CellLauncher&) = delete;
  ~CellLauncher() = default;

 private:
  DeviceArray<double> array_;
};

}  // namespace stagecraft::detail
