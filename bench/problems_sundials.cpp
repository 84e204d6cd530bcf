// Time to accuracy on whole problems, beside ARKODE.
#include <map>

#include "peer/contest.hpp"
#include "race.hpp"
#include "stagecraft/testset/scores.hpp"

namespace stagecraft::bench {
namespace {

/// Each contest is held once, however often it is reported.
const Standing& standing_on(const std::string& name) {
  static std::map<std::string, Standing> standings;
  if (!standings.contains(name)) standings[name] = hold(contest_on(name));
  return standings[name];
}

void time_to_accuracy(benchmark::State& state, const std::string& name) {
  for ([[maybe_unused]] auto turn : state) standing_on(name);
  const Standing& standing = standing_on(name);
  state.counters["error"] = standing.error;
  state.counters["ours"] = standing.our_seconds;
  state.counters["peer"] = standing.peer_seconds;
  state.counters["speedup"] = standing.peer_seconds / standing.our_seconds;
  state.SetLabel(standing.peer_settings);
}

/// Problems that ARKODE cannot finish are left out, and counted.
void test_set_mean(benchmark::State& state) {
  std::vector<double> speedups;
  for ([[maybe_unused]] auto turn : state) {
    for (const std::string& name : contest_names()) {
      if (std::ranges::count(testset::scored_problem_names(), name) > 0)
        speedups.push_back(standing_on(name).peer_seconds / standing_on(name).our_seconds);
    }
  }
  state.counters["left_out"] =
      static_cast<double>(std::erase_if(speedups, [](double x) { return !(x < HUGE_VAL); }));
  double sum = 0;
  for (const double speedup : speedups) sum += std::log(speedup);
  state.counters["speedup"] = std::exp(sum / static_cast<double>(speedups.size()));
  state.counters["least"] = std::ranges::min(speedups);
}

const bool contests_registered = [] {
  for (const std::string& name : contest_names())
    benchmark::RegisterBenchmark(("problem/" + name).c_str(), time_to_accuracy, name)
        ->Iterations(1);
  return true;
}();

BENCHMARK(test_set_mean)->Iterations(1);

}  // namespace
}  // namespace stagecraft::bench
