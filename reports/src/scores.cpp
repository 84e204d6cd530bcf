#include "stagecraft/reports/detail/scores.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "stagecraft/reports/detail/run.hpp"
#include "stagecraft/reports/detail/terminal.hpp"

namespace stagecraft::detail {

Json scores_json(const std::vector<testset::Score>& scores) {
  Json list = Json::array();
  for (const testset::Score& score : scores) {
    list.push_back({{"problem", score.problem},
                    {"method", score.method},
                    {"rtol", score.rtol},
                    {"atol", score.atol},
                    {"ok", score.ok},
                    {"scd", json_or_null(score.scd)},
                    {"mescd", json_or_null(score.mescd)},
                    {"seconds", score.seconds},
                    {"stats", stats_json(score.stats)}});
    if (!score.ok) list.back()["reason"] = score.reason;
  }
  return list;
}

std::string scores_text(const std::vector<testset::Score>& scores) {
  const auto digits = [](const std::optional<double>& x) {
    return x ? fmt::format("{:.2f}", *x) : "failed";
  };
  std::vector<std::vector<std::string>> rows{{"problem", "method", "rtol", "atol", "scd", "mescd",
                                              "steps", "rejected", "evaluations", "Jacobians",
                                              "seconds"}};
  std::string failures;
  for (const testset::Score& score : scores) {
    rows.push_back({score.problem, score.method, fmt::format("{:.1e}", score.rtol),
                    fmt::format("{:.1e}", score.atol), digits(score.scd), digits(score.mescd),
                    std::to_string(score.stats.steps), std::to_string(score.stats.rejected),
                    std::to_string(score.stats.rhs_evals.total()),
                    std::to_string(score.stats.jacobian_evals),
                    fmt::format("{:.4f}", score.seconds)});
    if (!score.ok) failures += fmt::format("\n{}: {}\n", score.problem, printable(score.reason));
  }
  return columns(rows, 2) + failures;
}

}  // namespace stagecraft::detail
