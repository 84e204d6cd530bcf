#pragma once

#include "command.hpp"

namespace stagecraft::cli {

std::unique_ptr<Command> report_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> stability_command();
std::unique_ptr<Command> converge_command();
std::unique_ptr<Command> run_command();
std::unique_ptr<Command> work_precision_command();
std::unique_ptr<Command> testset_command();
std::unique_ptr<Command> reproduce_command();
std::unique_ptr<Command> design_command();
std::unique_ptr<Command> refine_command();
std::unique_ptr<Command> conditions_command();
std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> list_command();

/// In the order of the help.
inline std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  commands.push_back(report_command());
  commands.push_back(check_command());
  commands.push_back(stability_command());
  commands.push_back(converge_command());
  commands.push_back(run_command());
  commands.push_back(work_precision_command());
  commands.push_back(testset_command());
  commands.push_back(reproduce_command());
  commands.push_back(design_command());
  commands.push_back(refine_command());
  commands.push_back(conditions_command());
  commands.push_back(convert_command());
  commands.push_back(list_command());
  return commands;
}

}  // namespace stagecraft::cli
