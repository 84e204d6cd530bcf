// Keeps a user's text as text in the files that we write.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace stagecraft::detail {

std::string replaced(std::string_view text, std::string_view from, std::string_view to);

/// The length of UTF-8 text.
std::size_t character_count(std::string_view text);

/// At most `room` characters, with an ellipsis for those cut from the middle.
std::string shortened(std::string_view text, std::size_t room);

/// Quoted where RFC 4180 needs it, and never a formula in a spreadsheet.
std::string csv_field(std::string_view text);

/// For the content of an element, or a quoted attribute.
std::string html_text(std::string_view text);

}  // namespace stagecraft::detail
