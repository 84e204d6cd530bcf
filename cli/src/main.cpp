#include <cstdio>
#include <exception>
#include <string>
#include <string_view>

#include "commands.hpp"
#include "parser.hpp"
#include "stagecraft/reports/detail/terminal.hpp"

namespace {

/// Messages quote users' files, so only the line breaks among their control characters are kept.
void print_error(std::string_view message) {
  std::string text;
  for (std::size_t end = 0; (end = message.find('\n')) != std::string_view::npos;) {
    text += stagecraft::detail::printable(message.substr(0, end)) + '\n';
    message.remove_prefix(end + 1);
  }
  text += stagecraft::detail::printable(message);
  std::fprintf(stderr, "stagecraft: %s\n", text.c_str());
}

}  // namespace

int main(int argc, char** argv) {
  using stagecraft::cli::Exit;
  Exit status = Exit::bad_input;
  try {
    status = stagecraft::cli::parse_and_run(stagecraft::cli::all_commands(), argc, argv);
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    print_error("cannot write to standard output");
    status = Exit::bad_input;
  }
  return static_cast<int>(status);
}
