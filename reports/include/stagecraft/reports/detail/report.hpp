// All that is known of some tables, and the page that shows it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "stagecraft/ordercheck/check.hpp"
#include "stagecraft/reports/detail/stability.hpp"
#include "stagecraft/testset/convergence.hpp"
#include "stagecraft/testset/work_precision.hpp"

namespace stagecraft::detail {

struct ReportRequest {
  std::filesystem::path folder = "report";
  std::vector<std::string> problems{"kpr", "order-check"};
  StabilityRequest stability{};
};

struct TableReport {
  ordercheck::Verdict verdict;
  StabilityAnalysis stability;
  std::vector<testset::Convergence> convergence{};  ///< One for each problem.
  testset::WorkPrecision work_precision{};          ///< On the first problem.
};

struct Report {
  ReportRequest request;
  std::vector<TableReport> tables{};
  std::vector<std::string> figures{};  ///< The names of their files.
  std::string figure_failure{};        ///< Why some figures are missing, if they are.

  bool claims_hold() const;
};

/// Analyses the tables, and writes index.html, report.json and the figures into the folder.
Report write_report(std::vector<tables::Table> tables, const ReportRequest& request);

std::string report_text(const Report& report);
Json report_json(const Report& report);

}  // namespace stagecraft::detail
