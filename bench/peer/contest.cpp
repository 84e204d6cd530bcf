#include "peer/contest.hpp"

#include <numbers>

#include "peer/arkode.hpp"
#include "race.hpp"
#include "reference.hpp"
#include "simulation.hpp"
#include "stagecraft/engine.hpp"

namespace stagecraft::bench {
namespace {

StageSolver<> contest_solver(const Contest& contest, Linearity linearity) {
  const auto& band = contest.problem.band;
  if (band) return Newton<>(BandSolver(band->lower, band->upper), {.linearity = linearity});
  return Newton<>(DenseSolver(), {.linearity = linearity});
}

/// All options but the tolerances are the defaults. Fixed steps get the predictor of adaptive ones.
Integrator<> our_integrator(const Contest& contest, const Level& level) {
  const auto& problem = contest.problem;
  Any<Stepper<>> stepper =
      ArkStepper(contest.inner ? problem.equations.fast() : problem.equations,
                 contest.inner ? *contest.inner : contest.method,
                 contest_solver(contest, Linearity::nonlinear), {.predictor = Predictor::slopes});
  Options<> tolerances{
      .rtol = level.rtol, .atol = contest.atol(level), .max_steps = contest.max_steps};
  if (contest.inner) {
    stepper = MriStepper(
        problem.equations, contest.method,
        InnerIntegrator<>(std::move(stepper), tolerances, contest.inner_steps),
        contest_solver(contest, problem.linear_implicit ? Linearity::linear : Linearity::nonlinear),
        {.predictor = Predictor::slopes});
  }
  tolerances.step = level.step;
  return Integrator<>(std::move(stepper), problem.t0, problem.y0, std::move(tolerances));
}

/// Stops and restarts at each jump of f.
template <class Advance, class Restart>
bool solve_in_pieces(const testset::TestProblem<double>& problem, Advance advance,
                     Restart restart) {
  for (std::size_t piece = 0; piece < problem.breaks.size() && problem.breaks[piece] < problem.tf;
       ++piece) {
    if (!advance(problem.breaks[piece])) return false;
    problem.enter_piece(piece + 1);
    restart();
  }
  return advance(problem.tf);
}

std::optional<Vector> our_solution(const Contest& contest, const Level& level) {
  Integrator solver = our_integrator(contest, level);
  const auto advance = [&](double t) {
    solver.set_stop_time(t);
    return static_cast<bool>(solver.advance_to(t));
  };
  if (!solve_in_pieces(contest.problem, advance, [&] { solver.reset(solver.t(), solver.y()); }))
    return {};
  return solver.y();
}

std::optional<Vector> peer_solution(const Contest& contest, const Level& level,
                                    const ArkodeTuning& tuning) {
  Arkode solver(contest, level, tuning);
  const auto advance = [&](double t) { return solver.advance_to(t); };
  if (!solve_in_pieces(contest.problem, advance, [&] { solver.restart(); })) return {};
  return solver.y();
}

using Solve = std::function<std::optional<Vector>(const Level&)>;

/// One run, unless it fails or has no correct digit.
std::optional<Timing> time_once(const Contest& contest, const Solve& solve, const Level& level) {
  const auto& problem = contest.problem;
  if (problem.enter_piece) problem.enter_piece(0);
  std::optional<Vector> y;
  const auto run = [&] { y = solve(level); };
  const double seconds = seconds_of(run);
  if (!y) return {};
  const double error = testset::mixed_error(
      *y, problem.exact ? problem.exact(problem.tf) : *problem.reference, problem.atol_per_rtol);
  return error > 0 && error < 1 ? std::optional(Timing{seconds, error}) : std::nullopt;
}

/// The median time of each solver at each level. They run in turns, for about `budget` seconds at
/// a level, as the machine's speed may drift.
std::vector<std::vector<Timing>> time_in_turns(const Contest& contest,
                                               const std::vector<Solve>& solvers,
                                               std::span<const Level> levels, double budget) {
  std::vector<std::vector<Timing>> timings(solvers.size());
  for (const Level& level : levels) {
    std::vector<std::vector<double>> seconds(solvers.size());
    std::vector<double> errors(solvers.size());
    for (double spent = 0, turn = 0; turn == 0 || (spent > 0 && spent < budget); ++turn) {
      for (std::size_t k = 0; k < solvers.size(); ++k) {
        if (turn > 0 && seconds[k].empty()) continue;
        const std::optional<Timing> timing = time_once(contest, solvers[k], level);
        if (!timing) continue;
        seconds[k].push_back(timing->seconds);
        errors[k] = timing->error;
        spent += timing->seconds;
      }
    }
    for (std::size_t k = 0; k < solvers.size(); ++k) {
      if (!seconds[k].empty()) timings[k].push_back({median(seconds[k]), errors[k]});
    }
  }
  return timings;
}

double mean_log(const std::vector<Timing>& timings, double Timing::*field) {
  double sum = 0;
  for (const Timing& timing : timings) sum += std::log(timing.*field);
  return sum / static_cast<double>(timings.size());
}

/// On the Theil–Sen line, which ignores a run that floundered or was lucky. Where errors are too
/// erratic to show a trend, the line is level.
double seconds_at(const std::vector<Timing>& timings, double error) {
  if (timings.size() < 3) return HUGE_VAL;
  std::vector<double> slopes;
  for (const Timing& a : timings) {
    for (const Timing& b : timings) {
      if (a.error < b.error)
        slopes.push_back(std::log(a.seconds / b.seconds) / std::log(a.error / b.error));
    }
  }
  const double slope = std::min(median(slopes), 0.0);
  std::vector<double> seconds(timings.size());
  std::ranges::transform(timings, seconds.begin(), [&](const Timing& timing) {
    return timing.seconds * std::pow(error / timing.error, slope);
  });
  return median(seconds);
}

Solve peer_with(const Contest& contest, ArkodeTuning tuning) {
  return [&contest, tuning](const Level& level) { return peer_solution(contest, level, tuning); };
}

/// The predictor, and whether slopes are deduced, that reach our middle error soonest.
ArkodeTuning best_tuning(const Contest& contest, double error) {
  if (detail::family_of(contest.method) == detail::Family::explicit_rk) return {};
  const auto tuning = [](int k) { return ArkodeTuning{k / 2, k % 2 == 1}; };
  constexpr int count = 8;
  std::vector<Solve> solvers(count);
  std::ranges::generate(solvers, [&, k = 0]() mutable { return peer_with(contest, tuning(k++)); });
  // The last level takes the longest, and is left out of these trials.
  const auto timings = time_in_turns(
      contest, solvers, std::span(contest.levels).first(contest.levels.size() - 1), 0.1);
  const auto best = std::ranges::min_element(
      timings, {}, [&](const auto& each) { return seconds_at(each, error); });
  return tuning(static_cast<int>(best - timings.begin()));
}

}  // namespace

std::vector<std::string> contest_names() {
  return {"hires", "pollution", "ringmod", "medakzo", "pleiades",        "beam", "vdpol",
          "orego", "rober",     "e5",      "emep",    "brusselator-adr", "kpr",  "brusselator-pde"};
}

Contest contest_on(const std::string& name) {
  Contest contest{testset::load_builtin<double>(name, {}), {}};
  testset::ensure_reference(contest.problem);
  if (name == "kpr" || name == "brusselator-pde") {  // as in Chinomona & Reynolds (2021)
    const bool kpr = name == "kpr";
    contest.method = tables::method("IMEX-MRI-GARK3b");
    contest.inner = tables::method(kpr ? "Bogacki-Shampine" : "ESDIRK324L2SA");
    contest.inner_steps = kpr ? 20 : 5;
    for (int k = 0; k < 4; ++k)
      contest.levels.push_back(
          {std::ldexp(1e-6, -3 * k), std::ldexp(kpr ? std::numbers::pi / 64 : 0.1, -k)});
    return contest;
  }
  contest.method =
      tables::method(name == "hires" ? "ARK436L2SA:implicit" : contest.problem.default_method);
  if (name != "ringmod") contest.max_steps = 20'000;
  const bool slow = name == "ringmod" || name == "emep" || name == "beam";
  for (int k = 0; k <= (slow ? 6 : 8); k += slow ? 2 : 1)
    contest.levels.push_back({std::pow(10, -4 - k / 2.0)});
  return contest;
}

Standing hold(const Contest& contest) {
  const Solve ours = [&](const Level& level) { return our_solution(contest, level); };
  const std::vector<Timing> trial = time_in_turns(contest, {ours}, contest.levels, 0)[0];
  const ArkodeTuning tuning = best_tuning(contest, std::exp(mean_log(trial, &Timing::error)));
  const auto timings =
      time_in_turns(contest, {ours, peer_with(contest, tuning)}, contest.levels, 0.2);
  Standing standing{timings[0], timings[1]};
  standing.peer_settings = arkode_version() + ", predictor " + std::to_string(tuning.predictor) +
                           (tuning.deduce_implicit_rhs ? ", slopes deduced" : "");
  standing.error = std::exp(
      (mean_log(standing.ours, &Timing::error) + mean_log(standing.peer, &Timing::error)) / 2);
  standing.our_seconds = seconds_at(standing.ours, standing.error);
  standing.peer_seconds = seconds_at(standing.peer, standing.error);
  return standing;
}

}  // namespace stagecraft::bench
