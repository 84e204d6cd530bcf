#include "region/contour.hpp"

#include <array>
#include <cstdlib>
#include <map>
#include <utility>

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

/// Column and row. Negative rows mirror the grid, and a ring of outside nodes surrounds it.
using GridNode = std::pair<int, int>;
/// From the node inside to the node outside.
using GridEdge = std::pair<GridNode, GridNode>;

/// Marching squares.
class Tracer {
 public:
  Tracer(const HalfGrid& grid, const Crossing& crossing)
      : grid_(grid), crossing_(crossing), cells_(static_cast<int>(grid.cells())) {}

  stability::Outline trace() {
    for (int row = -cells_ - 1; row <= cells_; ++row) {
      for (int column = -1; column <= cells_; ++column) link_edges(column, row);
    }
    stability::Outline outline{grid_.window()};
    while (!next_.empty()) {
      std::vector<Complex> loop;
      for (auto link = next_.begin(); link != next_.end();) {
        const Complex z = boundary_on(link->first);
        if (loop.empty() || loop.back() != z) loop.push_back(z);
        link = next_.find(next_.extract(link).mapped());
      }
      loop.push_back(loop.front());
      if (loop.size() > 3) outline.loops.push_back(std::move(loop));
    }
    return outline;
  }

 private:
  static std::pair<std::size_t, std::size_t> mirrored(GridNode node) {
    return {static_cast<std::size_t>(node.first), static_cast<std::size_t>(std::abs(node.second))};
  }
  bool on_grid(GridNode node) const {
    return node.first >= 0 && node.first <= cells_ && std::abs(node.second) <= cells_;
  }
  bool inside(GridNode node) const {
    const auto [column, row] = mirrored(node);
    return on_grid(node) && grid_.inside(column, row);
  }
  Complex upper_point(GridNode node) const {
    const auto [column, row] = mirrored(node);
    return grid_.point(column, row);
  }

  /// Going round the cell, the boundary runs from where we leave the region back to where we
  /// entered it.
  void link_edges(int column, int row) {
    const std::array<GridNode, 4> corners{
        {{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}}};
    const std::array in{inside(corners[0]), inside(corners[1]), inside(corners[2]),
                        inside(corners[3])};
    for (std::size_t k = 0; k < 4; ++k) {
      if (!in[k] || in[(k + 1) % 4]) continue;
      std::size_t first = k;
      while (in[(first + 3) % 4]) first = (first + 3) % 4;
      next_[{corners[k], corners[(k + 1) % 4]}] = {corners[first], corners[(first + 3) % 4]};
    }
  }

  Complex boundary_on(const GridEdge& edge) {
    const auto [in, out] = edge;
    const GridEdge upper{{in.first, std::abs(in.second)}, {out.first, std::abs(out.second)}};
    const auto [known, is_new] = crossings_.try_emplace(upper, upper_point(in));
    if (is_new && on_grid(out)) known->second = crossing_(upper_point(in), upper_point(out));
    return in.second + out.second < 0 ? std::conj(known->second) : known->second;
  }

  const HalfGrid& grid_;
  const Crossing& crossing_;
  int cells_;
  std::map<GridEdge, GridEdge> next_;
  std::map<GridEdge, Complex> crossings_;
};

}  // namespace

Complex HalfGrid::point(std::size_t column, std::size_t row) const {
  const auto cells = static_cast<double>(cells_);
  return {std::lerp(window_.left, window_.right, static_cast<double>(column) / cells),
          window_.top * (static_cast<double>(row) / cells)};
}

void HalfGrid::test_all(const Test& contains) {
  for (std::size_t row = 0; row <= cells_; ++row) {
    for (std::size_t column = 0; column <= cells_; ++column) {
      inside_[at(column, row)] = contains(point(column, row)) ? 1 : 0;
    }
  }
}

void HalfGrid::test_from_outside(const Test& contains) {
  std::vector<std::pair<std::size_t, std::size_t>> pending;
  for (std::size_t k = 0; k <= cells_; ++k) {
    pending.insert(pending.end(), {{0, k}, {k, cells_}});
  }
  for (std::size_t k = 0; k <= cells_; ++k) pending.emplace_back(cells_, k);
  std::vector<bool> tested(inside_.size());
  while (!pending.empty()) {
    const auto [column, row] = pending.back();
    pending.pop_back();
    if (column > cells_ || row > cells_ || tested[at(column, row)]) continue;
    tested[at(column, row)] = true;
    if (contains(point(column, row))) continue;
    inside_[at(column, row)] = 0;
    // An index below zero wraps round, and is skipped as too large.
    pending.insert(pending.end(),
                   {{column - 1, row}, {column + 1, row}, {column, row - 1}, {column, row + 1}});
  }
}

stability::Outline trace_outline(const HalfGrid& grid, const Crossing& crossing) {
  return Tracer(grid, crossing).trace();
}

double enclosed_area(const stability::Outline& outline) {
  double twice = 0;
  for (const std::vector<Complex>& loop : outline.loops) {
    for (std::size_t k = 1; k < loop.size(); ++k) {
      twice += (std::conj(loop[k - 1]) * loop[k]).imag();
    }
  }
  return twice / 2;
}

}  // namespace dahlquist
}  // namespace stagecraft::detail
