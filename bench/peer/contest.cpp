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

/// Adds the best time of a few runs, unless they fail or have no correct digit.
template <class Solve>
void add_timing(const Contest& contest, double budget, Solve solve, std::vector<Timing>& timings) {
  const auto& problem = contest.problem;
  std::optional<Vector> y;
  const auto run = [&] {
    if (problem.enter_piece) problem.enter_piece(0);
    y = solve();
  };
  double seconds = seconds_of(run);
  if (!y) return;
  for (int k = 1; k < 50 && k * seconds < budget; ++k) seconds = std::min(seconds, seconds_of(run));
  const double error = testset::mixed_error(
      *y, problem.exact ? problem.exact(problem.tf) : *problem.reference, problem.atol_per_rtol);
  if (error > 0 && error < 1) timings.push_back({seconds, error});
}

double mean_log(const std::vector<Timing>& timings, double Timing::*field) {
  double sum = 0;
  for (const Timing& timing : timings) sum += std::log(timing.*field);
  return sum / static_cast<double>(timings.size());
}

/// By least squares. Where errors are too erratic to show a trend, the line is level.
double seconds_at(const std::vector<Timing>& timings, double error) {
  if (timings.size() < 3) return HUGE_VAL;
  const double x = mean_log(timings, &Timing::error);
  const double y = mean_log(timings, &Timing::seconds);
  double covariance = 0;
  double variance = 0;
  for (const Timing& timing : timings) {
    covariance += (std::log(timing.error) - x) * (std::log(timing.seconds) - y);
    variance += std::pow(std::log(timing.error) - x, 2);
  }
  return std::exp(y + std::min(covariance / variance, 0.0) * (std::log(error) - x));
}

/// The predictor, and whether slopes are deduced, that reach our middle error soonest.
ArkodeTuning best_tuning(const Contest& contest, double error) {
  std::pair best{HUGE_VAL, ArkodeTuning{}};
  if (detail::family_of(contest.method) == detail::Family::explicit_rk) return {};
  for (int k = 0; k < 8; ++k) {
    const ArkodeTuning tuning{k / 2, k % 2 == 1};
    std::vector<Timing> timings;
    // The last level takes the longest, and is left out of these trials.
    for (const Level& level : std::span(contest.levels).first(contest.levels.size() - 1))
      add_timing(
          contest, 2e-3, [&] { return peer_solution(contest, level, tuning); }, timings);
    const double seconds = seconds_at(timings, error);
    if (seconds < best.first) best = {seconds, tuning};
  }
  return best.second;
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
  Standing standing;
  std::vector<Timing> trial;
  for (const Level& level : contest.levels)
    add_timing(
        contest, 0, [&] { return our_solution(contest, level); }, trial);
  const ArkodeTuning tuning = best_tuning(contest, std::exp(mean_log(trial, &Timing::error)));
  for (const Level& level : contest.levels) {
    add_timing(
        contest, 0.05, [&] { return our_solution(contest, level); }, standing.ours);
    add_timing(
        contest, 0.05, [&] { return peer_solution(contest, level, tuning); }, standing.peer);
  }
  standing.peer_settings = arkode_version() + ", predictor " + std::to_string(tuning.predictor) +
                           (tuning.deduce_implicit_rhs ? ", slopes deduced" : "");
  standing.error = std::exp(
      (mean_log(standing.ours, &Timing::error) + mean_log(standing.peer, &Timing::error)) / 2);
  standing.our_seconds = seconds_at(standing.ours, standing.error);
  standing.peer_seconds = seconds_at(standing.peer, standing.error);
  return standing;
}

}  // namespace stagecraft::bench
