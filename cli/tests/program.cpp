#include "program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

namespace stagecraft::cli {

Program::Program() {
  std::string pattern = std::filesystem::temp_directory_path() / "stagecraft-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

Program::~Program() { std::filesystem::remove_all(folder_); }

Outcome Program::run(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), STAGECRAFT_PROGRAM);
  return spawn(std::move(arguments));
}

#ifdef STAGECRAFT_LAUNCHER
Outcome Program::run_on(int ranks, std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(),
                   {STAGECRAFT_LAUNCHER, std::to_string(ranks), STAGECRAFT_PROGRAM});
  return spawn(std::move(arguments));
}
#endif

Outcome Program::spawn(std::vector<std::string> arguments) const {
  std::vector<char*> argv(arguments.size() + 1, nullptr);
  for (std::size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, ".out", O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, ".err", O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  pid_t child = 0;
  int status = -1;
  if (posix_spawn(&child, argv[0], &actions, nullptr, argv.data(), environ) == 0) {
    waitpid(child, &status, 0);
  }
  posix_spawn_file_actions_destroy(&actions);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

void Program::write(const std::string& name, const std::string& contents) const {
  std::ofstream(folder_ / name, std::ios::binary) << contents;
}

std::string Program::read(const std::string& name) const {
  std::ostringstream contents;
  contents << std::ifstream(folder_ / name, std::ios::binary).rdbuf();
  return contents.str();
}

bool Program::exists(const std::string& name) const {
  return std::filesystem::exists(folder_ / name);
}

}  // namespace stagecraft::cli
