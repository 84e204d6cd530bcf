// 10,000 independent stiff cells, beside the better of ARKODE and CVODE at equal achieved error.
#include <functional>

#include "cell_peers.hpp"
#include "race.hpp"
#include "stiff_cells.hpp"

namespace stagecraft::bench {
namespace {

/// A solver's tolerance for an error, with the error that it got and its seconds for the sample.
struct CellSetting {
  double rtol = 0;
  double error = HUGE_VAL;
  double seconds = HUGE_VAL;
};

/// The first cells, on which errors are measured against CVODE at a tight tolerance.
template <class Cell>
class CellSample {
 public:
  static constexpr std::size_t count = 32;

  CellSample() { CellPeer<Cell>({}, 1e-12).advance(reference_); }

  /// The root mean square of the errors, relative to |y| + atol / rtol.
  double error(const Vector& y) const {
    const Vector first(y.values().first(reference_.size()));
    return norm({{1, &first}, {-1, &reference_}},
                Weights<Vector>{.rtol = 1, .atol = Cell::atol_per_rtol, .y = &reference_});
  }

  /// Tightens the tolerance of solve(rtol, y), by ever smaller moves, until its error is `wanted`.
  template <class Solve>
  CellSetting calibrate(double wanted, const Solve& solve) const {
    CellSetting setting{.rtol = 100 * wanted};
    while (setting.rtol > 1e-11) {
      Vector y = Cell::initial_state(count);
      solve(setting.rtol, y);
      setting.error = error(y);
      if (setting.error <= wanted) return setting;
      setting.rtol *= std::min(0.85, std::max(0.2, std::sqrt(wanted / setting.error)));
    }
    return {};
  }

 private:
  Vector reference_ = Cell::initial_state(count);
};

template <class Cell>
void solve_cells(const tables::Method& method, double rtol, Vector& y) {
  CellIntegrator cells(Cell{}, method, {.rtol = rtol, .atol = rtol * Cell::atol_per_rtol});
  if (!cells.advance(y, 0, Cell::end_time)) std::ranges::fill(y, std::nan(""));
}

/// The choice with which solve(choice, rtol, y) reaches the error soonest. They are timed in turns,
/// as the machine's speed may drift.
template <class Cell, class Choice, class Solve>
std::pair<Choice, CellSetting> fastest_choice(const CellSample<Cell>& sample, double wanted,
                                              const std::vector<Choice>& choices, Solve solve) {
  std::vector<std::pair<Choice, CellSetting>> tried(choices.size());
  std::ranges::transform(choices, tried.begin(), [&](const Choice& choice) {
    return std::pair(choice, sample.calibrate(wanted, std::bind_front(solve, choice)));
  });
  for (int turn = 0; turn < 9; ++turn) {
    for (auto& entry : tried) {
      if (entry.second.error > wanted) continue;
      Vector y = Cell::initial_state(sample.count);
      const auto run = [&] { solve(entry.first, entry.second.rtol, y); };
      entry.second.seconds = std::min(entry.second.seconds, seconds_of(run));
    }
  }
  return std::ranges::min(tried, {}, [](const auto& entry) { return entry.second.seconds; });
}

/// The argument is the number of correct digits. stagecraft must match the error that the fastest
/// peer achieved. It and ARKODE each take the better of the same two tables.
template <class Cell>
void stiff_cells(benchmark::State& state) {
  const CellSample<Cell> sample;
  std::vector<std::optional<ArkodeChoice>> peers{std::nullopt};
  for (const auto table : {ARKODE_ESDIRK436L2SA_6_3_4, ARKODE_ESDIRK547L2SA2_7_4_5}) {
    for (const int predictor : {0, 1, 2, 3}) peers.emplace_back(ArkodeChoice{table, predictor});
  }
  const auto peer = fastest_choice(
      sample, std::pow(10.0, -static_cast<double>(state.range(0))), peers,
      [](const auto& choice, double rtol, Vector& y) { CellPeer<Cell>(choice, rtol).advance(y); });
  const std::vector methods{tables::method("ESDIRK436L2SA"), tables::method("ESDIRK547L2SA2")};
  const auto ours = fastest_choice(sample, peer.second.error, methods, solve_cells<Cell>);

  constexpr std::size_t count = 10'000;
  const Vector y0 = Cell::initial_state(count);
  Vector y = y0, peer_y = y0;
  CellPeer<Cell> solver(peer.first, peer.second.rtol);
  race(
      state, count, [&] { solve_cells<Cell>(ours.first, ours.second.rtol, y = y0); },
      [&] { solver.advance(peer_y = y0); });
  state.counters["our_error"] = sample.error(y);
  state.counters["peer_error"] = sample.error(peer_y);
  state.SetLabel(ours.first.name + " beside " + (peer.first ? "ARKODE " : "CVODE ") +
                 SUNDIALS_VERSION);
  if (detail::zero_if_finite(y) != 0 || !(sample.error(y) <= sample.error(peer_y)))
    state.SkipWithError("a cell failed, or the error is above the peer's");
}

BENCHMARK(stiff_cells<HiresWithJacobian>)->Arg(4)->Arg(6)->Iterations(3);
BENCHMARK(stiff_cells<Hires>)->Arg(5)->Iterations(3);
BENCHMARK(stiff_cells<PrimordialWithJacobian>)->Arg(5)->Iterations(3);
BENCHMARK(stiff_cells<Primordial>)->Arg(5)->Iterations(3);

}  // namespace
}  // namespace stagecraft::bench
