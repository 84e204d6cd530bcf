#pragma once

#include <vector>

#include "stagecraft/engine/cells/lanes.hpp"
#include "stagecraft/engine/problem.hpp"

namespace stagecraft {

/// The right-hand side of a state that consists of cells.
template <StateVector V = Vector, CellModel Cell>
Rhs<V> cell_rhs(Cell cell, CellLayout layout = CellLayout::by_cell) {
  using T = detail::HostLanes;
  std::vector<T> work(2 * detail::cell_size(cell));
  return [cell, layout, work](double t, const V& y, V& f) mutable {
    const auto n = detail::cell_size(cell);
    const detail::CellGrid grid = detail::cell_grid(y.values().size(), n, layout);
    T* const slopes = work.data() + n;
    for (std::size_t first = 0; first < grid.count; first += detail::lane_count<T>) {
      detail::gather(y.values().data(), grid, first, n, work.data());
      cell(CellPoint<T>{t, detail::cell_numbers<T>(grid, first)},
           static_cast<const T*>(work.data()), slopes);
      for (std::size_t i = detail::active_size(cell); i < n; ++i) slopes[i] = 0.0;
      detail::scatter(slopes, grid, first, n, f.values().data());
    }
  };
}

}  // namespace stagecraft
