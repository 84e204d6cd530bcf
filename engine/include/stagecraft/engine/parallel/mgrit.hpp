// Multigrid reduction in time, as a full approximation scheme (Falgout, Friedhoff, Kolev,
// MacLachlan & Schroder, SIAM J. Sci. Comput. 36, 2014).
#pragma once

#include "stagecraft/engine/parallel/time_grid.hpp"
#include "stagecraft/engine/time_loop.hpp"

namespace stagecraft {

template <StateVector V = Vector>
struct MgritSolution {
  Result result{};
  V y;  ///< At the final time, on every rank. After a failure it is no solution.
  /// For each iteration, the largest weighted norm of a jump between two pieces of the solution.
  std::vector<double> residuals{};
  int levels = 0;
  Stats stats{};  ///< This rank's work on all levels.
  /// This rank's share of the solution, after every `coarsening` steps.
  std::vector<RealOf<V>> times{};
  std::vector<V> states{};
};

/// Makes the stepper of a level. Level 0 is the finest, and the only one that decides the result.
template <StateVector V>
using StepperOfLevel = std::function<Any<Stepper<V>>(int level)>;

namespace detail {

/// Level l solves u_j = Φ_l(u_j−1) + g_j at its points. Restriction is injection, so all levels
/// share one array of states: those at the points of level 1.
template <StateVector V>
class Mgrit {
 public:
  using Real = RealOf<V>;

  Mgrit(const StepperOfLevel<V>& make_stepper, Real t0, const V& y0, Real tf,
        const Options<V>& options, const MgritOptions& mgrit);

  MgritSolution<V> solve() &&;

 private:
  using Point = TimeGrid::Point;

  struct Level {
    std::unique_ptr<TimeLoop<V>> loop;
    std::vector<V> forcing;  // g at this rank's points; none on level 0
    V left;                  // the state at the point before them
  };

  Level& level(int l) { return levels_[static_cast<std::size_t>(l)]; }
  V& state(int l, Point j) { return out_.states[grid_.slot(1, grid_.finer(l, j, 1))]; }
  V& forcing(int l, Point j) { return level(l).forcing[grid_.slot(l, j)]; }
  const V& previous(int l, Point j) {
    return j == grid_.begin(l) ? level(l).left : state(l, j - 1);
  }
  Real time(int l, Point j) const {
    const Point fine = grid_.finer(l, j, 0);
    return fine == grid_.last(0) ? tf_ : t0_ + static_cast<Real>(fine) * h_;
  }

  const V& propagate(int l, Point from, Point to, const V& u);
  void arrive(int l, Point j, V& u);
  void arrive_at_coarse(int l, Point c, V& u);
  void send_right(int l);
  void receive_left(int l);
  void relax_f(int l);
  void relax_c(int l);
  double restrict_from(int l);
  void cycle(int l);
  bool failed();

  MgritOptions options_;
  Real t0_;
  Real tf_;
  Real h_;
  TimeGrid grid_;
  std::vector<Level> levels_;
  MgritSolution<V> out_;
  std::string failure_;
};

template <StateVector V>
Mgrit<V>::Mgrit(const StepperOfLevel<V>& make_stepper, Real t0, const V& y0, Real tf,
                const Options<V>& options, const MgritOptions& mgrit)
    : options_(mgrit),
      t0_(t0),
      tf_(tf),
      h_(tf < t0 ? -options.step : options.step),
      grid_(static_cast<double>(t0), static_cast<double>(tf), static_cast<double>(options.step),
            mgrit),
      out_{.y = y0.clone(), .levels = grid_.levels()} {
  require(options.events.empty(), "MGRIT finds no events.");
  validate_state(t0, y0, options);
  for (int l = 0; l < grid_.levels(); ++l) {
    Level& made = levels_.emplace_back(
        Level{std::make_unique<TimeLoop<V>>(make_stepper(l), options), {}, copy_of(y0)});
    made.loop->prepare(t0, y0);
    out_.stats.inner.resize(
        std::max(out_.stats.inner.size(), made.loop->context().stats.inner.size()));
    if (l == 0) continue;
    for (Point j = grid_.begin(l); j < grid_.end(l); ++j)
      combine(made.forcing.emplace_back(y0.clone()), {});
  }
  for (Point j = grid_.begin(1); j < grid_.end(1); ++j) {
    out_.times.push_back(time(1, j));
    out_.states.push_back(copy_of(y0));
  }
}

/// Φ_l from one point to a later one. After a failure it takes no steps, but all messages still go.
template <StateVector V>
const V& Mgrit<V>::propagate(int l, Point from, Point to, const V& u) {
  TimeLoop<V>& loop = *level(l).loop;
  assign(loop.history().y(), u);
  if (options_.ranks.failure().failing()) return loop.history().y();
  std::swap(loop.context().stats, out_.stats);
  note_outcome(options_.ranks, [&] {
    const Real end = time(l, to);
    loop.set_fixed_step(magnitude(h_) * static_cast<Real>(grid_.steps_between_points(l)));
    loop.restart(time(l, from));
    Fault fault;
    while (!fault && loop.t() != end) fault = loop.advance(end, end);
    if (fault) failure_ = loop.explain(fault).message + (l > 0 ? coarse_failure_advice(l) : "");
    return fault;
  });
  std::swap(loop.context().stats, out_.stats);
  return loop.history().y();
}

/// u = Φ_l(u_j−1) + g_j, for l > 0.
template <StateVector V>
void Mgrit<V>::arrive(int l, Point j, V& u) {
  combine(u, {{1, &propagate(l, j - 1, j, previous(l, j))}, {1, &forcing(l, j)}});
}

/// The same at point c of the next coarser level, after an F-relaxation. Level 0 stores no
/// F-points, so it takes all its steps here.
template <StateVector V>
void Mgrit<V>::arrive_at_coarse(int l, Point c, V& u) {
  if (l > 0) return arrive(l, grid_.finer(l + 1, c, l), u);
  assign(u, propagate(0, grid_.finer(1, c - 1, 0), grid_.finer(1, c, 0), previous(1, c)));
}

template <StateVector V>
void Mgrit<V>::send_right(int l) {
  if (grid_.begin(l) == grid_.end(l) || grid_.end(l) > grid_.last(l)) return;
  options_.ranks.send(grid_.owner(l, grid_.end(l)),
                      std::as_bytes(local_part(state(l, grid_.end(l) - 1)).values()));
}

/// Also waits for what has been sent.
template <StateVector V>
void Mgrit<V>::receive_left(int l) {
  if (grid_.begin(l) < grid_.end(l) && grid_.begin(l) > 1) {
    options_.ranks.receive(grid_.owner(l, grid_.begin(l) - 1),
                           std::as_writable_bytes(local_part(level(l).left).values()));
  }
  options_.ranks.wait();
}

/// Steps from each C-point through the F-points after it. Those that follow another rank's C-point
/// come last. The coarsest level has no C-point but the start, so there this is the whole solve.
template <StateVector V>
void Mgrit<V>::relax_f(int l) {
  if (l == 0) {
    send_right(1);
    return receive_left(1);
  }
  Point first_coarse = grid_.begin(l);
  while (first_coarse < grid_.end(l) && !grid_.is_coarse(l, first_coarse)) ++first_coarse;
  for (Point j = first_coarse; j < grid_.end(l); ++j) {
    if (!grid_.is_coarse(l, j)) arrive(l, j, state(l, j));
  }
  const bool passes_through = first_coarse == grid_.end(l);
  if (!passes_through) send_right(l);
  receive_left(l);
  for (Point j = grid_.begin(l); j < first_coarse; ++j) arrive(l, j, state(l, j));
  if (passes_through) send_right(l);
  options_.ranks.wait();
}

/// Backwards, so that each C-point sees old values, as it does across ranks.
template <StateVector V>
void Mgrit<V>::relax_c(int l) {
  for (Point c = grid_.end(l + 1); c-- > grid_.begin(l + 1);)
    arrive_at_coarse(l, c, state(l + 1, c));
}

/// Sets g on level l + 1, so that this level's solution solves that too. Returns the largest
/// residual on this rank, for level 0.
template <StateVector V>
double Mgrit<V>::restrict_from(int l) {
  if (l > 0) {
    send_right(l + 1);
    receive_left(l + 1);
  }
  Weights<V> weights = level(0).loop->context().weights;
  double largest = 0;
  for (Point c = grid_.begin(l + 1); c < grid_.end(l + 1); ++c) {
    V& g = forcing(l + 1, c);
    arrive_at_coarse(l, c, g);
    if (l == 0) {
      weights.y = &g;
      const auto residual = static_cast<double>(norm({{1, &g}, {-1, &state(1, c)}}, weights));
      largest = is_nan(residual) ? HUGE_VAL : std::max(largest, residual);
    }
    combine(g, {{1, &g}, {-1, &propagate(l + 1, c - 1, c, previous(l + 1, c))}});
  }
  return largest;
}

/// A V-cycle, which ends early once the residual is small enough.
template <StateVector V>
void Mgrit<V>::cycle(int l) {
  relax_f(l);
  if (l + 1 == grid_.levels()) return;
  if (options_.relaxation == Relaxation::fcf) {
    relax_c(l);
    relax_f(l);
  }
  const double residual = restrict_from(l);
  if (l == 0 && out_.residuals.emplace_back(options_.ranks.max(residual)) <= 1) return;
  cycle(l + 1);
  if (l > 0) relax_f(l);
}

template <StateVector V>
bool Mgrit<V>::failed() {
  const Communicator& ranks = options_.ranks;
  ranks.failure().sum(ranks, {});
  const Fault fault = ranks.failure().take();
  if (fault)
    out_.result = {fault.status, fault.code, ranks.broadcast(failure_, ranks.failure().origin())};
  return bool(fault);
}

template <StateVector V>
MgritSolution<V> Mgrit<V>::solve() && {
  // With g = 0, each level interpolates the one above it, which gives the first guess.
  for (int l = grid_.levels() - 1; l > 0; --l) relax_f(l);
  while (!failed() && (out_.residuals.empty() || out_.residuals.back() > 1)) {
    if (std::ssize(out_.residuals) == options_.max_iterations) {
      out_.result = mgrit_unconverged(out_.residuals);
      break;
    }
    cycle(0);
  }
  const bool holds_end = grid_.begin(1) < grid_.end(1) && grid_.end(1) > grid_.last(1);
  assign(out_.y, holds_end ? out_.states.back() : level(0).left);
  if (grid_.last(1) > 0) {
    const std::span y = std::as_writable_bytes(local_part(out_.y).values());
    const std::string last = options_.ranks.broadcast(
        {reinterpret_cast<const char*>(y.data()), y.size()}, grid_.owner(1, grid_.last(1)));
    std::ranges::copy(std::as_bytes(std::span(last)), y.begin());
  }
  return std::move(out_);
}

}  // namespace detail

/// Iterates towards what fixed steps of `options.step` give from t0 to tf, until the pieces of the
/// solution meet within the options' tolerances. All of `parallel.ranks` call this together. The
/// vector, or the local vector of an MpiVector, needs values().
template <StateVector V>
MgritSolution<V> mgrit(const std::type_identity_t<StepperOfLevel<V>>& make_stepper, RealOf<V> t0,
                       const V& y0, RealOf<V> tf, const std::type_identity_t<Options<V>>& options,
                       const MgritOptions& parallel = {}) {
  std::optional<detail::Mgrit<V>> solver;
  parallel.ranks.together([&] { solver.emplace(make_stepper, t0, y0, tf, options, parallel); });
  return std::move(*solver).solve();
}

}  // namespace stagecraft
