#pragma once

#include "stagecraft/tables/convert.hpp"
#include "write/notation.hpp"

namespace stagecraft::detail::formats {

std::string to_latex(const tables::Table& table);
std::string to_sundials(const tables::Table& table);
/// MATLAB, Python or Julia.
std::string to_script(const tables::Table& table, tables::Format language);

/// The assignments of name, kind, claims, partitions and groups, as MATLAB has them.
std::vector<std::string> matlab_headings(const tables::Table& table);

/// The constants under names that are free in every language, and that hide none of the arrays.
class PortableConstants {
 public:
  explicit PortableConstants(const tables::Table& table);

  const std::vector<std::pair<std::string, Coefficient>>& list() const { return list_; }
  /// Nothing for pi.
  std::optional<std::string> find(const std::string& name) const;

 private:
  std::vector<std::pair<std::string, Coefficient>> list_;
  std::map<std::string, std::string> renamed_;
};

/// Rounded to that many significant digits, with a point or an exponent, and no trailing zeros.
std::string decimal_text(const BigFloat& x, int digits);

}  // namespace stagecraft::detail::formats
