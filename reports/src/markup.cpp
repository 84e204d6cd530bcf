#include "markup.hpp"

#include <algorithm>
#include <vector>

#include "stagecraft/tables/detail/text.hpp"

namespace stagecraft::detail {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

}  // namespace

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(from)) != std::string_view::npos;) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::size_t character_count(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::string shortened(std::string_view text, std::size_t room) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!continues_character(text[i])) starts.push_back(i);
  }
  if (starts.size() <= std::max<std::size_t>(room, 3)) return std::string(text);
  const std::size_t tail = std::max<std::size_t>(room / 2, 1);
  const std::size_t head = std::max<std::size_t>(room, 3) - tail - 1;
  return std::string(text.substr(0, starts[head]))
      .append("…")
      .append(text.substr(starts[starts.size() - tail]));
}

std::string csv_field(std::string_view text) {
  std::string field = printable(text);
  if (field.find_first_of("=+-@") == 0) field.insert(field.begin(), '\'');
  if (field.find_first_of(",;\"") == std::string::npos) return field;
  return '"' + replaced(field, "\"", "\"\"") + '"';
}

std::string html_text(std::string_view text) {
  std::string html = replaced(printable(text), "&", "&amp;");
  html = replaced(replaced(html, "<", "&lt;"), ">", "&gt;");
  return replaced(replaced(html, "\"", "&quot;"), "'", "&#39;");
}

}  // namespace stagecraft::detail
