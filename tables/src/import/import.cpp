#include "import/import.hpp"

#include <fmt/format.h>

#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail::formats {
namespace {

/// Bounds the memory that the readers take, before they take it.
void limit_values(std::string_view text, std::string_view origin) {
  std::size_t count = 0;
  for (std::size_t k = 1; k < text.size(); ++k) {
    if (is_one_of(text[k], ",;&|\t\n[{") || (is_blank(text[k]) && !is_blank(text[k - 1]))) ++count;
  }
  if (count <= max_file_values) return;
  fail_at(
      origin, 1,
      fmt::format("the file has more than the limit of {} values; a table has at most {} stages.",
                  max_file_values, max_stages));
}

}  // namespace

Node import_document(std::string_view text, std::string_view origin) {
  const std::string_view body = trim(text);
  if (body.empty()) fail_at(origin, 1, "the file is empty.");
  // LaTeX may start a line with a brace too, and the strings of any format may quote LaTeX.
  const bool is_latex = contains(text, "&") && contains(text, "\\\\") && !contains(text, "\":");
  const bool is_named_json = origin.ends_with(".json") && contains("[\"", body.substr(0, 1));
  if (is_named_json || (!is_latex && is_document(text))) return parse_document(text, origin);
  limit_values(text, origin);
  if (is_arkode_output(text)) return to_document(read_arkode_output(text), origin);
  if (is_script(text)) return to_document(read_script(text, origin), origin);
  if (is_latex || contains(text, "\\begin{")) return to_document(read_latex(text, origin), origin);
  return to_document(read_plain(text, origin), origin);
}

}  // namespace stagecraft::detail::formats
