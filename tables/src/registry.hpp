// The tables under data/, compiled in.
#pragma once

#include "read/entry_reader.hpp"

namespace stagecraft::detail {

/// "NAME:explicit" gives NAME and "explicit". Any other text comes back whole, with no half.
std::pair<std::string_view, std::string> split_half(std::string_view name);

/// By name or alias, whatever the case and punctuation.
std::optional<tables::Table> find_in_registry(std::string_view name, ReadOptions options);

/// " Did you mean …?", or nothing.
std::string suggest_tables(std::string_view name);

}  // namespace stagecraft::detail
