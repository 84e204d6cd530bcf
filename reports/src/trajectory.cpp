#include "stagecraft/reports/detail/trajectory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace stagecraft::detail {

std::string trajectory_csv(const testset::Run& run) {
  // The names of variables are identifiers, which need no quotes.
  std::string text = fmt::format("t,{}\n", fmt::join(run.variables, ","));
  for (const testset::Sample& sample : run.trajectory)
    text += fmt::format("{},{}\n", sample.t, fmt::join(sample.y, ","));
  return text;
}

Figure trajectory_figure(const testset::Run& run) {
  constexpr std::size_t most_variables = 8;
  constexpr std::size_t most_points = 20'000;
  const std::vector<testset::Sample>& samples = run.trajectory;
  const std::size_t n = run.y.size();
  const std::size_t shown = std::min(n, most_variables);
  const double middle = samples[samples.size() / 2].t;
  // When half of the steps lie in the first thousandth of the time, only a logarithm shows them.
  const bool logarithmic = samples.front().t == 0 && middle > 0 && middle < 1e-3 * run.t;
  const std::string title = fmt::format("{} with {}", run.problem, run.method);
  Panel panel{shown == n ? title : fmt::format("{} ({} of {} unknowns)", title, shown, n),
              {"t", logarithmic},
              {"y"}};
  if (!logarithmic && samples.front().t != run.t)
    std::tie(panel.x.min, panel.x.max) = std::minmax(samples.front().t, run.t);
  const std::size_t stride = 1 + samples.size() / most_points;
  for (std::size_t k = 0; k < shown; ++k) {
    // Adding k keeps the choice from falling on one species of an interleaved grid.
    const std::size_t i = n > 3 * shown
                              ? std::min(k * (n / shown / 6 * 6) + n / shown / 2 + k, n - 1)
                              : k * n / shown;
    panel.series.push_back({run.variables[i], {}});
    for (std::size_t j = logarithmic ? 1 : 0; j < samples.size(); j += stride) {
      panel.series.back().points.push_back({samples[j].t, samples[j].y[i]});
    }
  }
  return {{panel}, 1, 1.6};
}

}  // namespace stagecraft::detail
