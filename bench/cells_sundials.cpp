// 10,000 independent stiff cells, beside the better of ARKODE and CVODE at equal achieved error.
#include <ctime>

#include "cell_peers.hpp"
#include "race.hpp"
#include "stiff_cells.hpp"

namespace stagecraft::bench {
namespace {

/// A solver's tolerance for an error, with the error that it got and its seconds for a cell.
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
    const auto try_it = [&] {
      Vector y = Cell::initial_state(count);
      const std::clock_t start = std::clock();  // So short a run must not count other processes.
      solve(setting.rtol, y);
      const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / count;
      setting.error = error(y);
      return seconds;
    };
    while (setting.rtol > 1e-11) {
      const double seconds = try_it();
      if (setting.error <= wanted) {
        setting.seconds = std::min({seconds, try_it(), try_it(), try_it()});
        return setting;
      }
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

/// The choice with which solve(choice, rtol, y) reaches the error soonest.
template <class Cell, class Choice, class Solve>
std::pair<Choice, CellSetting> fastest_choice(const CellSample<Cell>& sample, double wanted,
                                              const std::vector<Choice>& choices, Solve solve) {
  std::pair best(choices[0], CellSetting());
  for (const Choice& choice : choices) {
    const CellSetting setting =
        sample.calibrate(wanted, [&](double rtol, Vector& y) { solve(choice, rtol, y); });
    if (setting.seconds < best.second.seconds) best = {choice, setting};
  }
  return best;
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
  Vector y = Cell::initial_state(count), peer_y = y;
  CellPeer<Cell> solver(peer.first, peer.second.rtol);
  race(
      state, count, [&] { solve_cells<Cell>(ours.first, ours.second.rtol, y); },
      [&] { solver.advance(peer_y); });
  state.counters["our_error"] = sample.error(y);
  state.counters["peer_error"] = sample.error(peer_y);
  state.SetLabel(ours.first.name + " beside " + (peer.first ? "ARKODE " : "CVODE ") +
                 SUNDIALS_VERSION);
  if (detail::zero_if_finite(y) != 0 || !(sample.error(y) <= sample.error(peer_y)))
    state.SkipWithError("a cell failed, or the error is above the peer's");
}

BENCHMARK(stiff_cells<HiresWithJacobian>)->Arg(4)->Arg(6)->Iterations(1);
BENCHMARK(stiff_cells<Hires>)->Arg(5)->Iterations(1);
BENCHMARK(stiff_cells<PrimordialWithJacobian>)->Arg(5)->Iterations(1);
BENCHMARK(stiff_cells<Primordial>)->Arg(5)->Iterations(1);

}  // namespace
}  // namespace stagecraft::bench
