// What the commands that read a table, and write another, have in common.
#pragma once

#include <fmt/core.h>

#include <filesystem>

#include "command.hpp"
#include "stagecraft/tables/detail/files.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft::cli {

inline Argument set_option(std::vector<std::string>& settings) {
  return {.name = "--set",
          .target = &settings,
          .help = "Give a free parameter its value, or replace a constant of the table",
          .placeholder = "NAME=VALUE",
          .one_value_each_time = true};
}

inline tables::LoadOptions load_options(const std::vector<std::string>& settings) {
  tables::LoadOptions options;
  for (const std::string& setting : settings) options.set.push_back(detail::split_setting(setting));
  return options;
}

/// A table that is written over its own file would lose the comments and the digits of the
/// original.
inline void refuse_to_overwrite(const std::string& table, const std::string& output) {
  std::error_code ignored;
  if (std::filesystem::equivalent(table, output, ignored) ||
      std::filesystem::equivalent(table.substr(0, table.rfind(':')), output, ignored)) {
    throw InputError(
        fmt::format("{} is the input. Write to another file.", detail::printable(output)));
  }
}

/// To the file, or to standard output if none is named.
inline void deliver(const std::string& text, const std::string& output) {
  if (output.empty() || output == "-") return fmt::print("{}", text);
  detail::write_file(output, text);
}

}  // namespace stagecraft::cli
