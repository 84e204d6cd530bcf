#include "stagecraft/tables/detail/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "stagecraft/tables/error.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail {
namespace {

/// No-break, en, em, figure, thin, zero-width, narrow and ideographic spaces; the byte-order mark.
constexpr std::array<std::string_view, 9> typeset_blanks{
    "\u00a0", "\u2002", "\u2003", "\u2007", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff"};

/// Insertions, deletions, substitutions and swaps of neighbours (Damerau 1964).
std::size_t edit_distance(std::string_view x, std::string_view y) {
  std::vector<std::size_t> older(y.size() + 1);
  std::vector<std::size_t> old(y.size() + 1);
  std::vector<std::size_t> row(y.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= x.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= y.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (x[i - 1] == y[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && x[i - 1] == y[j - 2] && x[i - 2] == y[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::size_t blank_length(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text[0])) return is_blank(text[0]) ? 1 : 0;
  for (const std::string_view blank : typeset_blanks) {
    if (text.starts_with(blank)) return blank.size();
  }
  return 0;
}

std::pair<std::string, std::string> split_setting(std::string_view setting) {
  const std::size_t equals = setting.find('=');
  const std::string_view name = trim(setting.substr(0, equals));
  if (equals == std::string_view::npos || name.empty())
    throw InputError("The setting " + quote(setting) + " is not of the form NAME=VALUE.");
  return {std::string(name), std::string(trim(setting.substr(equals + 1)))};
}

std::string_view trim(std::string_view text) {
  while (const std::size_t length = blank_length(text)) text.remove_prefix(length);
  for (std::size_t length = 1; length <= std::min<std::size_t>(3, text.size()); ++length) {
    if (blank_length(text.substr(text.size() - length)) == length) {
      text.remove_suffix(length);
      length = 0;
    }
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded;
  while (!text.empty()) {
    const bool is_dash = text.starts_with("−") || text.starts_with("–") || text.starts_with("‑");
    const std::size_t skip = is_dash ? 3 : blank_length(text);
    if (skip == 0 && (is_letter(text[0]) || is_digit(text[0]) || !is_ascii(text[0]))) {
      folded += to_lower(text[0]);
    }
    text.remove_prefix(std::max<std::size_t>(skip, 1));
  }
  return folded;
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto byte = static_cast<unsigned char>(text[0]);
    const bool is_control =
        byte < 0x20 || byte == 0x7f ||
        (length == 2 && byte == 0xc2 && static_cast<unsigned char>(text[1]) < 0xa0);
    const bool escape = length == 0 || is_control;
    safe += escape ? fmt::format("\\x{:02x}", byte) : std::string(text.substr(0, length));
    text.remove_prefix(escape ? 1 : length);
  }
  return safe;
}

std::string quote(std::string_view text) {
  constexpr std::size_t most = 60;
  std::size_t end = 0;
  while (end < std::min(text.size(), most)) {
    end += std::max<std::size_t>(utf8_length(text.substr(end)), 1);
  }
  return fmt::format("\"{}{}\"", printable(text.substr(0, end)), end < text.size() ? "…" : "");
}

std::vector<std::string> near_names(std::string_view word,
                                    const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 80;
  const std::string key = fold(word.substr(0, longest));
  const std::size_t reach = std::min(key.size() / 2, 1 + key.size() / 4);
  std::vector<std::pair<std::size_t, std::size_t>> ranked;  // distance, candidate
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    const std::string other = fold(std::string_view(candidates[k]).substr(0, longest));
    const std::size_t distance = edit_distance(key, other);
    const bool is_part = key.size() >= 3 && other.find(key) != std::string::npos;
    if (distance <= reach || is_part)
      ranked.emplace_back(is_part ? std::min<std::size_t>(distance, 1) : distance, k);
  }
  std::ranges::sort(ranked);
  std::vector<std::string> near;
  for (const auto& [distance, k] : ranked) {
    if (near.size() == 3 || distance > ranked[0].first + 1) break;
    if (std::ranges::find(near, candidates[k]) == near.end()) near.push_back(candidates[k]);
  }
  return near;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  const std::vector<std::string> near = near_names(word, candidates);
  std::string text;
  for (std::size_t k = 0; k < near.size(); ++k) {
    text += k == 0 ? " Did you mean " : k + 1 < near.size() ? ", " : " or ";
    text += quote(near[k]);
  }
  return near.empty() ? text : text + '?';
}

}  // namespace stagecraft::detail
