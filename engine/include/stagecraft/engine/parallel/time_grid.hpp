// MGRIT's options, and its levels of points in time.
#pragma once

#include <optional>

#include "stagecraft/engine/parallel/communicator.hpp"
#include "stagecraft/engine/status.hpp"

namespace stagecraft {

enum class Relaxation : std::uint8_t { f, fcf };

struct MgritOptions {
  Communicator ranks{};  ///< Each takes a stretch of time.
  int coarsening = 4;    ///< A step of one level spans this many of the next finer.
  /// At most this many, and at least two. By default, as many as leave the coarsest two steps.
  std::optional<int> levels{};
  Relaxation relaxation = Relaxation::fcf;
  int max_iterations = 100;
};

namespace detail {

/// Point j of level l lies after j · coarsening^l steps, or at the end. Point 0 is the start, which
/// belongs to no rank. Each rank has a stretch of level 1, and the coarser points within that.
class TimeGrid {
 public:
  using Point = std::int64_t;

  TimeGrid(double t0, double tf, double step, const MgritOptions& options);

  int levels() const { return static_cast<int>(spans_.size()); }
  Point steps_between_points(int level) const { return spans_[static_cast<std::size_t>(level)]; }
  Point last(int level) const;
  /// The number that point j has on a finer level.
  Point finer(int level, Point j, int finer_level) const;
  /// Whether the next coarser level has this point too.
  bool is_coarse(int level, Point j) const;

  // For levels from 1 on.
  Point begin(int level) const { return first_of(level, rank_); }
  Point end(int level) const { return first_of(level, rank_ + 1); }
  std::size_t slot(int level, Point j) const { return static_cast<std::size_t>(j - begin(level)); }
  int owner(int level, Point j) const;

 private:
  Point first_of(int level, int rank) const;

  Point steps_ = 0;
  std::vector<Point> spans_;
  int rank_;
  int ranks_;
};

std::string coarse_failure_advice(int level);
Result mgrit_unconverged(std::span<const double> residuals);

}  // namespace detail
}  // namespace stagecraft
