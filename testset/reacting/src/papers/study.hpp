// Runs with fixed steps against a reference on the same grid, so that the error is that in time.
#pragma once

#include "problems/settings.hpp"
#include "simulation.hpp"
#include "stagecraft/testset/reproduction.hpp"

namespace stagecraft::reacting {

using testset::Comparison;
using GridProblem = testset::TestProblem<double>;

struct Contender {
  std::string name;
  std::string method;
  std::string inner{};
  int inner_steps = 0;
};

struct Trial {
  int steps = 0;
  double error = 0;  ///< NaN if the run failed.
  double seconds = 0;
  Stats stats{};
};

struct Record {
  std::string name;
  std::vector<Trial> trials{};
};

/// What all the studies need: the user's settings over all ranks, and a way to report progress.
class Session {
 public:
  Session(std::string name, testset::ReproduceOptions options)
      : name_(std::move(name)), options_(std::move(options)) {}

  /// The user's settings, and then these, which take precedence.
  Parameters parameters(const std::vector<std::string>& fixed = {}) const;
  /// The paper, the section, and what was run here.
  std::string source(const std::string& section, const std::string& ours) const;

  /// `tolerance` is that of the implicit solves.
  testset::Simulation<double> run(const GridProblem& problem, const Contender& contender, int steps,
                                  double tolerance = 1e-12) const;

 private:
  std::string name_;
  testset::ReproduceOptions options_;
};

/// The largest error in one field, times a unit.
class Referee {
 public:
  /// No run that it judges has more than `steps`.
  Referee(const Session& session, const GridProblem& problem, std::size_t field, double unit,
          int steps);

  /// With `first` steps, twice as many, and so on up to `last`.
  Record study(const GridProblem& problem, const Contender& contender, int first, int last) const;

 private:
  const Session& session_;
  std::size_t field_;
  double unit_;
  Vector reference_;
};

/// "16^3 cells and 9 species"
std::string size_of(const GridProblem& problem, std::size_t other_fields);

/// A row for each step and a column for each record. Each must have the same steps.
Comparison error_table(std::string title, const std::vector<Record>& records, double duration);
/// The same, with the order that each halving of the step shows.
Comparison rate_table(std::string title, const std::vector<Record>& records, double duration);

/// Error against step, and error against time.
std::vector<testset::Plot> study_plots(const std::vector<Record>& records, double duration,
                                       const std::string& error_label);

}  // namespace stagecraft::reacting
