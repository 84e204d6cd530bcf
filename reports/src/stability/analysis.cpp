#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "stagecraft/reports/detail/stability.hpp"
#include "stagecraft/stability/detail/joint.hpp"

namespace stagecraft::detail {
namespace {

using Angles = std::vector<std::optional<double>>;

Angles sector_angles(bool has_sector, const std::vector<double>& given, const Angles& usual) {
  if (!has_sector) return {std::nullopt};
  return given.empty() ? usual : Angles(given.begin(), given.end());
}

void add_joint_regions(StabilityAnalysis& analysis, Progress& progress) {
  const StabilityRequest& request = analysis.request;
  const bool fast = !analysis.variables->fast.empty();
  const bool implicit = !analysis.variables->implicit.empty();
  const Angles alphas =
      sector_angles(fast, request.alphas, implicit ? Angles{10, 45} : Angles{10, 45, 60, 80});
  const Angles betas = sector_angles(implicit, request.betas, {20, 45, 60, 80, 90});
  for (const std::optional<double>& alpha : alphas) {
    for (const std::optional<double>& beta : betas) {
      progress.show(analysis.table.name + ": joint stability",
                    static_cast<double>(analysis.joint.size()) /
                        static_cast<double>(alphas.size() * betas.size()));
      const stability::Sectors sectors{alpha.value_or(0), beta.value_or(0), request.fast_radius,
                                       request.implicit_radius};
      analysis.joint.push_back({alpha, beta, stability::joint_region(analysis.table, sectors)});
    }
  }
}

void note_unused_angles(StabilityAnalysis& analysis) {
  const stability::JointVariables variables =
      analysis.variables.value_or(stability::JointVariables{});
  if (!analysis.request.alphas.empty() && variables.fast.empty()) {
    analysis.notes.emplace_back("α plays no part, since this table has no fast sector.");
  }
  if (!analysis.request.betas.empty() && variables.implicit.empty()) {
    analysis.notes.emplace_back("β plays no part, since this table has no implicit sector.");
  }
}

Json properties_json(const stability::Properties& properties) {
  const auto exact = [](const std::vector<std::string>& p) { return p.empty() ? Json() : Json(p); };
  Json json;
  json["variable"] = properties.variable;
  json["real_interval"] = properties.real_interval;
  json["imaginary_interval"] = properties.imaginary_interval;
  json["a_stable"] = properties.a_stable;
  json["l_stable"] = properties.l_stable;
  json["alpha_angle"] = properties.alpha_angle;
  json["algebraically_stable"] = properties.algebraically_stable;
  json["at_infinity"] = properties.at_infinity;
  json["rounded"] = properties.rounded;
  json["numerator"] = properties.numerator;
  json["denominator"] = properties.denominator;
  json["exact_numerator"] = exact(properties.exact_numerator);
  json["exact_denominator"] = exact(properties.exact_denominator);
  return json;
}

Json part_stability_json(const PartStability& part) {
  Json json = properties_json(part.method);
  json["embedding"] = part.embedding ? properties_json(*part.embedding) : Json();
  return json;
}

}  // namespace

StabilityAnalysis analyse_stability(const tables::Table& table, const StabilityRequest& request,
                                    Progress& progress) {
  check_sectors({0, 0, request.fast_radius, request.implicit_radius});
  for (const double alpha : request.alphas) check_sectors({.alpha = alpha});
  for (const double beta : request.betas) check_sectors({.beta = beta});
  StabilityAnalysis analysis{table, request};
  if (!request.at.empty()) analysis.value = stability::value(table, request.at);
  const bool embedded = stability::has_embedding(table);
  for (const std::string& variable : stability::rational_variables(table)) {
    progress.show(fmt::format("{}: R({})", table.name, variable));
    analysis.parts.push_back({stability::properties(table, {variable})});
    if (embedded) analysis.parts.back().embedding = stability::properties(table, {variable, true});
  }
  analysis.variables = stability::joint_variables(table);
  note_unused_angles(analysis);
  if (analysis.parts.empty()) {
    analysis.notes.emplace_back(
        "With exact sub-solves, R is the exponential of the sum of the z. So the method is stable "
        "on the whole left half-plane, and its sub-solvers set the limits.");
    return analysis;
  }
  if (analysis.has_one_part()) return analysis;
  try {
    if (!analysis.variables) throw InputError("the table has more than three parts.");
    add_joint_regions(analysis, progress);
  } catch (const InputError& beyond_limits) {  // The rest of the analysis stands.
    analysis.joint.clear();
    analysis.notes.push_back(std::string("There are no joint regions: ") + beyond_limits.what());
  }
  return analysis;
}

Json stability_json(const StabilityAnalysis& analysis) {
  Json json;
  json["name"] = analysis.table.name;
  json["kind"] = analysis.table.kind();
  if (analysis.value) json["value"] = std::vector{analysis.value->real(), analysis.value->imag()};
  if (analysis.has_one_part()) {
    json.update(part_stability_json(analysis.parts[0]));
  } else {
    for (const auto& part : analysis.parts) json["parts"].push_back(part_stability_json(part));
  }
  if (analysis.variables) {
    json["plane"] = analysis.variables->plane;
    json["fast_radius"] = analysis.request.fast_radius;
    json["implicit_radius"] = analysis.request.implicit_radius;
  }
  json["joint"] = Json::array();
  for (const JointStability& joint : analysis.joint) {
    Json& entry = json["joint"].emplace_back();
    entry["alpha"] = joint.alpha ? Json(*joint.alpha) : Json();
    entry["beta"] = joint.beta ? Json(*joint.beta) : Json();
    entry["area"] = joint.region.area;
  }
  json["notes"] = analysis.notes;
  return json;
}

}  // namespace stagecraft::detail
