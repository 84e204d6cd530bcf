// Moves cells between a state and the lanes of a T, which is a double or a Batch.
#pragma once

#include <string>

#include "stagecraft/engine/cells/cell.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail {

/// Classes take it as a template argument, so that files which differ in it can be linked.
#ifdef __CUDACC__
using HostLanes = double;
#else
using HostLanes = Batch;
#endif

template <class T>
inline constexpr std::size_t lane_count = sizeof(T) / sizeof(double);

/// bool or BatchMask
template <class T>
using MaskOf = decltype(std::declval<T>() < std::declval<T>());

template <class T>
STAGECRAFT_HOST_DEVICE double lane_of(const T& x, [[maybe_unused]] std::size_t lane) {
  if constexpr (lane_count<T> == 1) {
    return x;
  } else {
    return x[lane];
  }
}

template <class T>
STAGECRAFT_HOST_DEVICE void set_lane(T& x, [[maybe_unused]] std::size_t lane, double value) {
  if constexpr (lane_count<T> == 1) {
    x = value;
  } else {
    x.set(lane, value);
  }
}

/// The places of the unknowns of `count` cells.
struct CellGrid {
  std::size_t count = 0;
  std::size_t cell_stride = 0;
  std::size_t field_stride = 0;

  STAGECRAFT_HOST_DEVICE std::size_t offset(std::size_t cell, std::size_t i) const {
    return cell * cell_stride + i * field_stride;
  }
  /// Lanes beyond the last cell repeat it, so that they hold a valid state.
  STAGECRAFT_HOST_DEVICE std::size_t clamped(std::size_t cell) const {
    return cell < count ? cell : count - 1;
  }
  template <class T>
  STAGECRAFT_HOST_DEVICE std::size_t batches() const {
    return (count + lane_count<T> - 1) / lane_count<T>;
  }
};

/// The cells of `size` unknowns in a state of `length`.
inline CellGrid cell_grid(std::size_t length, std::size_t size, CellLayout layout) {
  if (size == 0 || length % size != 0) {
    throw InputError("A state of " + std::to_string(length) +
                     " unknowns does not divide into cells of " + std::to_string(size) +
                     ". Check the cell's size and the state's.");
  }
  const std::size_t count = length / size;
  return layout == CellLayout::by_cell ? CellGrid{count, size, 1} : CellGrid{count, 1, count};
}

/// The numbers of the cells from `first` on.
template <class T>
STAGECRAFT_HOST_DEVICE T cell_numbers(const CellGrid& grid, std::size_t first) {
  T index = static_cast<double>(first);
  if constexpr (lane_count<T> != 1) {
    constexpr double lanes[] = {0, 1, 2, 3, 4, 5, 6, 7};
    index = min(index + T::load(lanes), static_cast<double>(grid.count - 1));
  }
  return index;
}

/// y[i] = unknown i of the cells from `first` on, for i < n.
template <class T, class Size>
STAGECRAFT_HOST_DEVICE void gather(const double* state, const CellGrid& grid, std::size_t first,
                                   Size n, T* __restrict y) {
  if constexpr (lane_count<T> != 1) {
    if (grid.cell_stride == 1 && first + lane_count<T> <= grid.count) {
      for (std::size_t i = 0; i < n; ++i) y[i] = T::load(state + grid.offset(first, i));
      return;
    }
  }
  for (std::size_t lane = 0; lane < lane_count<T>; ++lane) {
    const std::size_t cell = grid.clamped(first + lane);
    for (std::size_t i = 0; i < n; ++i) set_lane(y[i], lane, state[grid.offset(cell, i)]);
  }
}

/// The reverse of gather.
template <class T, class Size>
STAGECRAFT_HOST_DEVICE void scatter(const T* y, const CellGrid& grid, std::size_t first, Size n,
                                    double* __restrict state) {
  if constexpr (lane_count<T> != 1) {
    if (grid.cell_stride == 1 && first + lane_count<T> <= grid.count) {
      for (std::size_t i = 0; i < n; ++i) y[i].store(state + grid.offset(first, i));
      return;
    }
  }
  for (std::size_t lane = 0; lane < lane_count<T> && first + lane < grid.count; ++lane) {
    for (std::size_t i = 0; i < n; ++i) state[grid.offset(first + lane, i)] = lane_of(y[i], lane);
  }
}

}  // namespace stagecraft::detail
