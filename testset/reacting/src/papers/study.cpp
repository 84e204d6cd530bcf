#include "papers/study.hpp"

#include <fmt/format.h>

#include "grid/on_grid.hpp"

namespace stagecraft::reacting {

Parameters Session::parameters(const std::vector<std::string>& fixed) const {
  std::vector<std::string> settings = options_.settings;
  settings.insert(settings.end(), fixed.begin(), fixed.end());
  Parameters parameters(name_, settings);
  parameters.spread_over(options_.ranks);
  return parameters;
}

std::string Session::source(const std::string& section, const std::string& ours) const {
  const int ranks = options_.ranks.size();
  return fmt::format(
      "Loffeld, Nonaka, Reynolds, Gardner and Woodward, Int. J. High Perform. Comput. Appl. 38 "
      "(2024), section {}.\nThe paper burns methane with 53 species, on a cluster. This run has "
      "{}, on "
      "{} rank{}",
      section, ours, ranks, ranks == 1 ? "" : "s");
}

testset::Simulation<double> Session::run(const GridProblem& problem, const Contender& contender,
                                         int steps, double tolerance) const {
  if (options_.progress)
    options_.progress(
        steps > 0 ? fmt::format("{}, {} steps", contender.name, steps) : contender.name, -1);
  testset::Setup<double> setup;
  setup.method = tables::method(contender.method);
  setup.step = steps > 0 ? problem.tf / steps : 0;
  setup.rtol = setup.atol = setup.inner.rtol = setup.inner.atol = tolerance;
  if (!contender.inner.empty()) setup.inner.method = tables::method(contender.inner);
  setup.inner_steps = contender.inner_steps;
  return simulate(problem, setup);
}

Referee::Referee(const Session& session, const GridProblem& problem, std::size_t field, double unit,
                 int steps)
    : session_(session), field_(field), unit_(unit) {
  // A tolerance tight enough would be lost in round-off, so an adaptive run only finds a stable
  // step.
  const Contender method{"the reference", "Verner-8-5-6"};
  testset::Simulation<double> end = session.run(problem, method, 0, 1e-9);
  if (end.result)
    end = session.run(problem, method, 2 * std::max(steps, static_cast<int>(end.stats.steps)));
  if (!end.result) throw std::runtime_error("The reference run failed. " + end.result.message);
  reference_ = std::move(end.y);
}

Record Referee::study(const GridProblem& problem, const Contender& contender, int first,
                      int last) const {
  const testset::Grid& grid = problem.on_grid->grid;
  const std::size_t cells = grid.block().size();
  Record record{contender.name};
  for (int steps = first; steps <= last; steps *= 2) {
    const testset::Simulation<double> end = session_.run(problem, contender, steps);
    double error = 0;
    for (std::size_t i = field_ * cells; i < (field_ + 1) * cells; ++i)
      error = std::max(error, std::abs(end.y[i] - reference_[i]));
    record.trials.push_back(
        {steps, end.result ? unit_ * grid.communicator().max(error) : NAN, end.seconds, end.stats});
  }
  return record;
}

std::string size_of(const GridProblem& problem, std::size_t other_fields) {
  return fmt::format("{} cells and {} species",
                     fmt::join(problem.on_grid->grid.shape().cells, " x "),
                     problem.on_grid->fields.size() - other_fields);
}

Comparison error_table(std::string title, const std::vector<Record>& records, double duration) {
  Comparison table{std::move(title)};
  for (const Trial& trial : records.front().trials)
    table.rows.push_back({fmt::format("H = {:g}", duration / trial.steps)});
  for (const Record& record : records) {
    table.columns.push_back(record.name);
    for (std::size_t i = 0; i < table.rows.size(); ++i)
      table.rows[i].values.push_back({record.trials[i].error});
  }
  return table;
}

Comparison rate_table(std::string title, const std::vector<Record>& records, double duration) {
  Comparison table = error_table(std::move(title), records, duration);
  for (std::size_t i = table.rows.size(); i-- > 1;) {
    for (std::size_t j = 0; j < records.size(); ++j) {
      double& value = table.rows[i].values[j].ours;
      value = std::log2(table.rows[i - 1].values[j].ours / value);
    }
  }
  table.rows.erase(table.rows.begin());
  return table;
}

std::vector<testset::Plot> study_plots(const std::vector<Record>& records, double duration,
                                       const std::string& error_label) {
  testset::Plot convergence{"Convergence", "step H (s)", error_label};
  testset::Plot efficiency{"Efficiency", "run time (s)", error_label};
  for (const Record& record : records) {
    convergence.curves.push_back({record.name});
    efficiency.curves.push_back({record.name});
    for (const Trial& trial : record.trials) {
      if (!(trial.error > 0)) continue;
      convergence.curves.back().points.push_back({duration / trial.steps, trial.error});
      efficiency.curves.back().points.push_back({trial.seconds, trial.error});
    }
  }
  return {convergence, efficiency};
}

}  // namespace stagecraft::reacting
