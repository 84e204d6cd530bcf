#include "variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "stagecraft/stability/regions.hpp"
#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {
namespace {

bool has_implicit_diagonal(const Scheme<double>& scheme, std::size_t part) {
  for (std::size_t i = 0; i < scheme.stages.size(); ++i) {
    for (const Slope<double>& slope : scheme.stages[i].slopes) {
      if (slope.part == part && slope.stage == i) return true;
    }
  }
  return false;
}

/// A GARK partition plays the role that its name says, if it says one.
Role role_of(const Part& part) {
  if (part.role != Role::partition) return part.role;
  const std::string name = fold(part.name);
  if (name == "e" || name == "explicit") return Role::explicit_part;
  if (name == "i" || name == "implicit") return Role::implicit_part;
  if (name == "f" || name == "fast") return Role::fast_part;
  return Role::partition;
}

std::vector<std::string> variable_names(const Scheme<double>& scheme, bool with_fast) {
  std::vector<std::string> names;
  for (std::size_t q = 0; q < scheme.parts.size(); ++q) {
    if (scheme.parts[q].role == Role::remainder) continue;  // It is zero on y' = λy.
    if (with_fast || !is_solved_exactly(scheme, q)) {
      names.push_back(variable_name(scheme, q));
    }
  }
  return names;
}

}  // namespace

std::string variable_name(const Scheme<double>& scheme, std::size_t part) {
  return scheme.parts.size() == 1 || scheme.parts[0].role == Role::remainder
             ? "z"
             : "z" + scheme.parts[part].name;
}

std::optional<JointParts> joint_parts(const Scheme<double>& scheme) {
  if (scheme.parts.size() < 2 || scheme.parts.size() > 3 || is_exponential(scheme))
    return std::nullopt;
  // From the part that best suits the plane to the one that best suits the fast sector.
  const auto rank = [&](std::size_t q) {
    const Role role = role_of(scheme.parts[q]);
    if (role == Role::partition) return has_implicit_diagonal(scheme, q) ? 2 : 1;
    return role == Role::explicit_part ? 0 : role == Role::implicit_part ? 3 : 4;
  };
  std::vector<std::size_t> order(scheme.parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, rank);
  if (order.size() == 3) {
    if (role_of(scheme.parts[order[2]]) == Role::implicit_part) std::swap(order[1], order[2]);
    return JointParts{order[0], order[2], order[1]};
  }
  if (role_of(scheme.parts[order[1]]) == Role::fast_part) return JointParts{order[0], order[1]};
  return JointParts{order[0], std::nullopt, order[1]};
}

std::size_t part_taking(const Scheme<double>& scheme, const std::string& variable) {
  const std::vector<std::string> names = variable_names(scheme, true);
  if (const auto found = std::ranges::find(names, variable); found != names.end()) {
    return scheme.parts.size() - static_cast<std::size_t>(names.end() - found);
  }
  if (variable == "zE" || variable == "zI" || variable == "zF") {
    if (names.size() == 1 || is_exponential(scheme)) return scheme.parts.size() - 1;
    if (const std::optional<JointParts> parts = joint_parts(scheme)) {
      const std::size_t implicit = parts->implicit.value_or(parts->plane);
      return variable == "zE"   ? parts->plane
             : variable == "zI" ? implicit
                                : parts->fast.value_or(implicit);
    }
  }
  throw InputError(fmt::format("this table's stability function has no variable {}. Use {}.",
                               quote(variable), fmt::join(names, ", ")));
}

SelectedStage select(const Scheme<double>& scheme, const stability::Selection& selection) {
  if (is_exponential(scheme))
    throw InputError("this table solves each part exactly, so R is an exponential, not a ratio.");
  const std::size_t part = selection.variable.empty() ? 0 : part_taking(scheme, selection.variable);
  if (is_solved_exactly(scheme, part)) {
    throw InputError(
        fmt::format("the fast part is solved exactly, so R is not rational in zF. "
                    "Choose among {}.",
                    fmt::join(variable_names(scheme, false), ", ")));
  }
  if (selection.embedding && !scheme.embedding) throw InputError("this table has no embedding.");
  return {part, selection.embedding ? *scheme.embedding : scheme.solution};
}

Scheme<double> double_scheme(const tables::Table& table) {
  return map_scheme(round_table(table, 0, 0).scheme, [](const Rounded& x) { return x.high; });
}

}  // namespace dahlquist
}  // namespace stagecraft::detail

namespace stagecraft::stability {

std::vector<std::string> rational_variables(const tables::Table& table) {
  return detail::variable_names(detail::double_scheme(table), false);
}

bool has_embedding(const tables::Table& table) {
  return detail::double_scheme(table).embedding.has_value();
}

std::optional<JointVariables> joint_variables(const tables::Table& table) {
  const detail::Scheme<double> scheme = detail::double_scheme(table);
  const std::optional<detail::JointParts> parts = detail::joint_parts(scheme);
  if (!parts) return std::nullopt;
  const auto name = [&](std::optional<std::size_t> part) {
    return part ? detail::variable_name(scheme, *part) : "";
  };
  return JointVariables{name(parts->plane), name(parts->fast), name(parts->implicit)};
}

}  // namespace stagecraft::stability
