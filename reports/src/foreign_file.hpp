#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace stagecraft::detail {

/// Whether a file stands at the path that does not begin as ours do, and so must not be replaced.
inline bool is_foreign_file(const std::filesystem::path& path, std::string_view our_start) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(our_start.size(), '\0');
  std::ifstream(path).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start != our_start;
}

}  // namespace stagecraft::detail
