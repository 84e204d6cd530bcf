// Expressions as other languages spell them.
#pragma once

#include <functional>

#include "stagecraft/tables/detail/entries.hpp"

namespace stagecraft::detail::formats {

/// The defaults give the notation of table files.
struct Notation {
  std::string power = "^";
  bool has_spaces = true;  ///< Around + and −.
  /// Spells a number, a name or a function's name; as it stands, if empty.
  std::function<std::string(const Expression&)> word{};
};

/// With the brackets that it needs, and no others.
std::string spell(const Expression& expression, const Notation& notation = {});

/// The constants that the entries use, each after those that it uses itself.
std::vector<std::pair<std::string, Coefficient>> constants_of(const tables::Table& table);

/// The items as `write` spells them, with `separator` between.
template <class Items, class Write>
std::string joined(const Items& items, std::string_view separator, const Write& write) {
  std::string text;
  for (std::size_t k = 0; k < items.size(); ++k) {
    text.append(k == 0 ? "" : separator).append(write(items[k]));
  }
  return text;
}

}  // namespace stagecraft::detail::formats
