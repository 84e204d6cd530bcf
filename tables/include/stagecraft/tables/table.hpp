#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stagecraft/tables/detail/coefficient.hpp"
#include "stagecraft/tables/detail/kinds.hpp"
#include "stagecraft/tables/error.hpp"
#include "stagecraft/tables/method.hpp"

namespace stagecraft::tables {

/// A table of coefficients, exactly as it was written. Functions that make one throw InputError.
struct Table {
  std::string name;
  std::string source;
  std::vector<std::string> aliases;
  std::optional<int> order;  ///< A claim, which ordercheck::check tests.
  std::optional<int> embedded_order;
  detail::Coefficients<detail::Coefficient> coefficients;  ///< Internal.

  /// "rk", "ark", "gark", "mri", "mri-sr", "merk" or "mis".
  std::string_view kind() const;
};

/// A file, or else a registry name. NAME:explicit and NAME:implicit are the halves of an ARK pair.
Table load(std::string_view path_or_name);

/// The text of a table file. Messages call it `origin`.
Table parse(std::string_view text, std::string_view origin = "table");

/// The names of the registry's tables.
std::vector<std::string> names();

/// The MIS method whose slow table is `outer`. It makes no claims.
Table as_mis(const Table& outer);

}  // namespace stagecraft::tables

namespace stagecraft::detail {

/// Lowers the table and rounds it for the engine. Numbers that are equal stay equal.
tables::Method round_table(const tables::Table& table, int order, int embedded_order);

}  // namespace stagecraft::detail
