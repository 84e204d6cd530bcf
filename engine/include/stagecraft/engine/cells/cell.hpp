// Many small systems with one right-hand side, which do not depend on one another.
#pragma once

#include <concepts>
#include <type_traits>

#include "stagecraft/engine/cells/batch_math.hpp"

namespace stagecraft {

/// T is a double, or a Batch whose lanes are different cells, perhaps at different times.
template <class T>
struct CellPoint {
  T t;
  T index;  ///< The cell's number in this process, from 0.
};

/// The equations of one cell, as a struct with these members:
///
///   size      The number of unknowns. Make it static constexpr if you can.
///   passive   Optional. The last so many have no slope. The others are `active`.
///   template <class T> void operator()(const CellPoint<T>& at, const T* y, T* f) const
///             Writes the active entries of f. To refuse a state, it writes a NaN.
///   template <class T> void jacobian(const CellPoint<T>& at, const T* y, T* J) const
///             Optional. Sets J[i * active + j] = ∂f_i/∂y_j for active i and j. J comes as zeros.
///
/// Several threads may call it at once.
template <class Cell>
concept CellModel = requires(const Cell& cell, const CellPoint<double>& at, double* y) {
  { cell.size } -> std::convertible_to<std::size_t>;
  cell(at, y, y);
} && std::copy_constructible<Cell>;

/// Where unknown i of cell c lies in a state of `count` cells.
enum class CellLayout : std::uint8_t {
  by_cell,   ///< c * size + i
  by_field,  ///< i * count + c
};

namespace detail {

/// A size that the compiler knows, so that it unrolls loops. Others are std::size_t.
template <std::size_t N>
struct Fixed {
  static constexpr std::size_t value = N;
  STAGECRAFT_HOST_DEVICE constexpr operator std::size_t() const { return N; }
};

template <class Cell>
concept FixedSize = std::is_pointer_v<decltype(&Cell::size)>;

template <class Cell>
concept FixedPassive = std::is_pointer_v<decltype(&Cell::passive)>;

template <class Cell>
concept HasPassive = requires(const Cell& cell) { cell.passive; };

template <class Cell>
concept HasJacobian =
    requires(const Cell& cell, const CellPoint<double>& at, double* y) { cell.jacobian(at, y, y); };

template <class Cell>
STAGECRAFT_HOST_DEVICE auto cell_size([[maybe_unused]] const Cell& cell) {
  if constexpr (FixedSize<Cell>) {
    return Fixed<static_cast<std::size_t>(Cell::size)>{};
  } else {
    return static_cast<std::size_t>(cell.size);
  }
}

template <class Cell>
STAGECRAFT_HOST_DEVICE auto active_size(const Cell& cell) {
  if constexpr (!HasPassive<Cell>) {
    return cell_size(cell);
  } else if constexpr (FixedSize<Cell> && FixedPassive<Cell>) {
    return Fixed<static_cast<std::size_t>(Cell::size - Cell::passive)>{};
  } else {
    return cell_size(cell) - static_cast<std::size_t>(cell.passive);
  }
}

}  // namespace detail
}  // namespace stagecraft
