// The stability of a table, gathered once and shown as text, JSON and figures.
#pragma once

#include <complex>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "stagecraft/reports/detail/json.hpp"
#include "stagecraft/reports/detail/plot.hpp"
#include "stagecraft/reports/detail/terminal.hpp"
#include "stagecraft/stability/regions.hpp"

namespace stagecraft::detail {

struct StabilityRequest {
  std::vector<double> alphas{};  ///< When empty, those that suit the table.
  std::vector<double> betas{};
  double fast_radius = std::numeric_limits<double>::infinity();
  double implicit_radius = std::numeric_limits<double>::infinity();
  std::map<std::string, std::complex<double>> at{};  ///< When empty, no value is asked for.
};

struct PartStability {
  stability::Properties method;
  std::optional<stability::Properties> embedding{};
};

/// An angle is absent when the table has no such sector.
struct JointStability {
  std::optional<double> alpha;
  std::optional<double> beta;
  stability::JointRegion region;
};

struct StabilityAnalysis {
  tables::Table table;
  StabilityRequest request{};
  std::optional<std::complex<double>> value{};
  std::vector<PartStability> parts{};
  std::optional<stability::JointVariables> variables{};
  std::vector<JointStability> joint{};  ///< For each α, each β.
  std::vector<std::string> notes{};

  bool has_one_part() const { return parts.size() == 1 && !variables; }
};

StabilityAnalysis analyse_stability(const tables::Table& table, const StabilityRequest& request,
                                    Progress& progress);

/// "45°"
std::string degrees_text(double angle);
/// To three digits; "0" for an empty region and "unbounded" for an infinite one.
std::string area_text(double area);
/// "L-stable", "A(75.6°)-stable", or the intervals.
std::string stability_phrase(const stability::Properties& properties);
/// Whether the exact coefficients are short enough to show, in place of decimals.
bool is_shown_exactly(const stability::Properties& properties);
/// "1 + z + 1/2 z^2"
std::string numerator_text(const stability::Properties& properties);
std::string denominator_text(const stability::Properties& properties);
/// A header row, then each property, with a column for each part and each embedding.
std::vector<std::vector<std::string>> stability_rows(const StabilityAnalysis& analysis);
/// A header row, then the areas.
std::vector<std::vector<std::string>> joint_rows(const StabilityAnalysis& analysis);

std::string stability_text(const StabilityAnalysis& analysis);
Json stability_json(const StabilityAnalysis& analysis);

/// A panel for each α with a curve for each β, or one panel where the table has one sector.
std::vector<Panel> joint_panels(const StabilityAnalysis& analysis);
/// A panel for each part alone, with its embedding dashed.
std::vector<Panel> region_panels(const StabilityAnalysis& analysis);
std::vector<Panel> order_star_panels(const StabilityAnalysis& analysis);
/// The regions of several tables of one part, over one another.
Panel overlaid_regions(const std::vector<const StabilityAnalysis*>& analyses);
/// Gives joint panels the same ranges, so that their regions compare by eye.
void share_ranges(std::vector<Panel>& panels);

/// Each of `plots` is "joint", "region" or "order-star". By default, the first that the table has.
Figure stability_figure(const StabilityAnalysis& analysis, std::vector<std::string> plots);

}  // namespace stagecraft::detail
