// Cells with known solutions, for the tests on the host and on devices.
#pragma once

#include "stagecraft/engine/cells/cell.hpp"

namespace stagecraft::test_cells {

/// Robertson's reaction, of a size that the compiler does not know, with no Jacobian.
struct Robertson {
  std::size_t size = 3;

  /// From (1, 0, 0), by SciPy's Radau at a tolerance of 1e-12.
  static constexpr double at_40[] = {0.7158270687, 9.185534765e-6, 0.2841637457};

  template <class T>
  STAGECRAFT_HOST_DEVICE void operator()(const CellPoint<T>& /*at*/, const T* y, T* f) const {
    f[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
    f[2] = 3e7 * y[1] * y[1];
    f[1] = -f[0] - f[2];
  }
};

/// Kaps's problem, with a stiffness that grows from cell to cell, and a passive rate r.
/// From (a², a, r), the solution is (a² e^(−2rt), a e^(−rt), r).
struct Kaps {
  static constexpr std::size_t size = 3;
  static constexpr std::size_t passive = 1;

  template <class T>
  STAGECRAFT_HOST_DEVICE static T stiffness(const CellPoint<T>& at) {
    return 1 + 10 * at.index * at.index;
  }

  template <class T>
  STAGECRAFT_HOST_DEVICE void operator()(const CellPoint<T>& at, const T* y, T* f) const {
    const T imbalance = y[0] - y[1] * y[1];
    f[0] = -stiffness(at) * imbalance - 2 * y[2] * y[0];
    f[1] = imbalance - y[2] * y[1];
  }

  template <class T>
  STAGECRAFT_HOST_DEVICE void jacobian(const CellPoint<T>& at, const T* y, T* entries) const {
    entries[0] = -stiffness(at) - 2 * y[2];
    entries[1] = 2 * stiffness(at) * y[1];
    entries[2] = 1;
    entries[3] = -2 * y[1] - y[2];
  }
};

/// `count` cells of Kaps's problem, all different, when ∫ r dt is t times the first r.
template <class State>
State kaps_state(std::size_t count, double t, CellLayout layout) {
  State y(3 * count);
  for (std::size_t c = 0; c < count; ++c) {
    const double rate = 1 + static_cast<double>(c % 7) / 8;
    const double v = (1 + static_cast<double>(c % 5) / 4) * std::exp(-rate * t);
    const double cell[] = {v * v, v, rate};
    for (std::size_t i = 0; i < 3; ++i)
      y[layout == CellLayout::by_cell ? 3 * c + i : i * count + c] = cell[i];
  }
  return y;
}

}  // namespace stagecraft::test_cells
