#pragma once

#include "command.hpp"

namespace stagecraft::cli {

/// In the order of the help.
inline std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  return commands;
}

}  // namespace stagecraft::cli
