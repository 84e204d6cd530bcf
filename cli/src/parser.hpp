#pragma once

#include <span>

#include "command.hpp"

namespace stagecraft::cli {

/// Runs the command that the arguments name, or prints the help or the usage error.
Exit parse_and_run(std::span<const std::unique_ptr<Command>> commands, int argc, char** argv);

}  // namespace stagecraft::cli
