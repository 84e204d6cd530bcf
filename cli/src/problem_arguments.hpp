// The arguments that the commands which run a problem share.
#pragma once

#include "command.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft::cli {

inline Argument problem_argument(std::string& target) {
  return {"PROBLEM", &target, "A built-in problem, such as kpr or order-check, or a problem file",
          "", true};
}

inline Argument settings_argument(std::vector<std::string>& target) {
  return {.name = "--set",
          .target = &target,
          .help = "Change a parameter of the problem; may be repeated",
          .placeholder = "NAME=VALUE",
          .one_value_each_time = true};
}

inline std::optional<tables::Table> table_if_given(const std::string& path_or_name) {
  if (path_or_name.empty()) return std::nullopt;
  return tables::load(path_or_name);
}

}  // namespace stagecraft::cli
