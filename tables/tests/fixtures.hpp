#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <string>

#include "stagecraft/tables/detail/entries.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft::tables {

using testing::AllOf;
using testing::HasSubstr;

inline detail::Surd exact(std::string_view text) {
  return detail::exact_value(detail::parse_coefficient(text)).value();
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(nothing was refused)";
}

inline std::string refusal_of(std::string_view text) {
  return refusal([&] { parse(text, "t.txt"); });
}

/// Both have the same entries, to within the tolerance. A Butcher table's c may be left to its
/// rows.
testing::AssertionResult same_entries(const Table& x, const Table& y, double tolerance = 1e-90);

/// A folder that is removed with its contents.
class Scratch {
 public:
  Scratch() {
    static int count = 0;
    path_ = std::filesystem::temp_directory_path() /
            ("stagecraft-tables-" + std::to_string(getpid()) + '-' + std::to_string(++count));
    std::filesystem::create_directory(path_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(path_); }

  std::string operator/(const std::string& name) const { return (path_ / name).string(); }
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// The registry, and one table of each shape that it lacks.
std::vector<Table> tables_of_every_kind();

}  // namespace stagecraft::tables
