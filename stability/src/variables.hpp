// Which part of a table each variable of R belongs to.
// The inline namespace, named for the test equation, keeps our names apart from other modules'.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "stagecraft/stability/function.hpp"
#include "stagecraft/tables/detail/scheme.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// "z" for the only part; else "z" and the part's name.
std::string variable_name(const Scheme<double>& scheme, std::size_t part);

struct JointParts {
  std::size_t plane = 0;
  std::optional<std::size_t> fast{};
  std::optional<std::size_t> implicit{};
};

std::optional<JointParts> joint_parts(const Scheme<double>& scheme);

/// The part that takes the variable. Throws InputError if none does.
std::size_t part_taking(const Scheme<double>& scheme, const std::string& variable);

struct SelectedStage {
  std::size_t part;
  std::size_t stage;
};

/// Throws InputError if the table has no such variable, or no embedding.
SelectedStage select(const Scheme<double>& scheme, const stability::Selection& selection);

Scheme<double> double_scheme(const tables::Table& table);

}  // namespace dahlquist
}  // namespace stagecraft::detail
