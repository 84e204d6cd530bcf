#include "stagecraft/engine/steppers/family.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "stagecraft/engine/status.hpp"

namespace stagecraft::detail {
namespace {

bool has_role(const Scheme<Rounded>& scheme, Role role) {
  return std::ranges::any_of(scheme.parts, [&](const Part& part) { return part.role == role; });
}

std::string why_stage_not_runnable(const Scheme<Rounded>& scheme, std::size_t i) {
  const Stage<Rounded>& stage = scheme.stages[i];
  const std::string name = i == scheme.embedding ? "the embedding" : fmt::format("stage {}", i + 1);
  for (const auto& slope : stage.slopes) {
    if (slope.stage > i)
      return name + " uses a later stage, and only rk tables may be fully implicit";
    if (slope.stage == i && scheme.parts[slope.part].role == Role::explicit_part) {
      return name + " is implicit in the explicit part";
    }
  }
  if (!stage.fast) return {};
  for (const auto& term : stage.fast->forcing) {
    if (term.stage > i) return name + " is forced by a later stage";
    if (term.stage == i && scheme.parts[term.part].role != Role::implicit_part)
      return name + " is implicit in the explicit part";
  }
  if (stage.fast->c_begin == stage.fast->c_end && scheme.parts[0].role != Role::fast_part)
    return name + " has a fast solve in which time stands still";
  return {};
}

}  // namespace

Family family_of(const tables::Method& method) {
  const Scheme<Rounded>& scheme = method.scheme;
  if (method.recipe.form == Recipe::Form::rkc) return Family::rkc;
  if (method.recipe.form == Recipe::Form::irkc) return Family::irkc;
  if (method.recipe.form == Recipe::Form::sweeps) return Family::explicit_stages;
  if (has_role(scheme, Role::remainder)) return Family::rosenbrock;
  if (has_role(scheme, Role::fast_part)) {
    if (is_exponential(scheme)) return Family::splitting;
    return is_solved_exactly(scheme, scheme.parts.size() - 1) ? Family::multirate
                                                              : Family::explicit_stages;
  }
  if (!has_role(scheme, Role::whole)) return Family::additive;
  Family family = Family::explicit_rk;
  for (std::size_t i = 0; i < scheme.stages.size(); ++i) {
    for (const auto& slope : scheme.stages[i].slopes) {
      if (slope.stage > i) return Family::fully_implicit;
      if (slope.stage == i) family = Family::diagonally_implicit;
    }
  }
  return family;
}

bool has_estimate(const tables::Method& method) {
  const Family family = family_of(method);
  return family == Family::rkc || family == Family::irkc ||
         (method.order > 0 && method.embedded_order > 0);
}

bool has_inner_solves(const tables::Method& method) {
  const Family family = family_of(method);
  return family == Family::multirate || family == Family::rosenbrock || family == Family::splitting;
}

std::string why_not_runnable(const tables::Method& method) {
  const Scheme<Rounded>& scheme = method.scheme;
  if (scheme.stages.empty()) return "it has no stages";
  if (has_role(scheme, Role::whole)) return {};
  if (has_role(scheme, Role::partition)) {
    return "the engine has no stepper for gark tables; two partitions that share their stages can "
           "be written as an ark table";
  }
  for (std::size_t i = 0; i < scheme.stages.size(); ++i) {
    if (std::string reason = why_stage_not_runnable(scheme, i); !reason.empty()) return reason;
  }
  return {};
}

void require_family(const tables::Method& method, std::initializer_list<Family> families) {
  static constexpr std::array advice{
      "an explicit Runge-Kutta table. Use ErkStepper",
      "a diagonally implicit table. Use ArkStepper",
      "a fully implicit table. Use IrkStepper",
      "an ImEx pair. Use ArkStepper, or one half of it, such as NAME:explicit",
      "a multirate table. Use MriStepper",
      "an explicit method with no inner solver. Use ErkStepper",
      "a Rosenbrock method. Use MerbStepper",
      "a splitting. Use SplittingStepper",
      "a Chebyshev method. Use RkcStepper",
      "an ImEx Chebyshev method. Use IrkcStepper"};
  const std::string reason = why_not_runnable(method);
  require(reason.empty(), fmt::format("{} cannot be run: {}.", method.name, reason));
  const Family family = family_of(method);
  require(std::ranges::count(families, family) > 0,
          fmt::format("{} is {}.", method.name, advice.at(static_cast<std::size_t>(family))));
}

}  // namespace stagecraft::detail
