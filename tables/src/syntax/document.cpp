// The parser is our own because nlohmann/json gives no line for a value, refuses numbers beyond the
// range of a double, and takes no trailing commas.
#include "stagecraft/tables/detail/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <set>

#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/error.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail {
namespace {

/// Each opening quote with its closing one.
constexpr std::array<std::array<std::string_view, 2>, 6> quote_pairs{
    {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"”", "”"}, {"„", "“"}, {"‘", "’"}}};

class DocumentParser {
 public:
  DocumentParser(std::string_view text, std::string_view origin) : rest_(text), origin_(origin) {}

  /// Skips title lines. False if no line starts an object.
  bool find_start() {
    for (skip_blanks(); !rest_.empty(); skip_blanks()) {
      if (rest_[0] == '{') return true;
      if (rest_[0] == '"' &&
          rest_.substr(0, rest_.find('\n')).find("\":") != std::string_view::npos) {
        return false;  // Members with no opening brace are no title.
      }
      advance(rest_.find('\n'));
    }
    return false;
  }

  Node parse() {
    if (!find_start()) fail_at(origin_, 1, "no JSON object was found. Start one with {.");
    Node root = value(0);
    accept(";");
    accept("```");
    skip_blanks();
    if (!rest_.empty()) expected("the end of the file, which holds one object");
    return root;
  }

 private:
  void advance(std::size_t count) {
    const std::string_view passed = rest_.substr(0, count);
    line_ += static_cast<int>(std::ranges::count(passed, '\n'));
    rest_.remove_prefix(passed.size());
  }

  void skip_blanks() {
    while (!rest_.empty() && !is_word(rest_[0]) && !is_one_of(rest_[0], ",\"")) {
      if (const std::size_t length = blank_length(rest_)) {
        advance(length);
      } else if (rest_.starts_with("//") || rest_.starts_with('#')) {
        advance(rest_.find('\n'));
      } else if (rest_.starts_with("/*")) {
        const std::size_t end = rest_.find("*/", 2);
        if (end == std::string_view::npos) fail_at(origin_, line_, "this comment is never closed.");
        advance(end + 2);
      } else {
        return;
      }
    }
  }

  bool accept(std::string_view mark) {
    skip_blanks();
    if (rest_.empty() || rest_[0] != mark[0] || !rest_.starts_with(mark)) return false;
    rest_.remove_prefix(mark.size());
    return true;
  }

  [[noreturn]] void expected(std::string_view what) const {
    const std::string found =
        rest_.empty() ? "the end of the file" : quote(rest_.substr(0, rest_.find('\n')));
    fail_at(origin_, line_, fmt::format("bad JSON: expected {}, but found {}.", what, found));
  }

  Node value(int depth) {
    skip_blanks();
    if (++count_ > max_file_values) {
      fail_at(origin_, line_,
              fmt::format(
                  "the file has more than the limit of {} values; a table has at most {} stages.",
                  max_file_values, max_stages));
    }
    if (accept("[")) return container(Node::Kind::array, "]", depth + 1);
    if (accept("{")) return container(Node::Kind::object, "}", depth + 1);
    return scalar("a value");
  }

  Node container(Node::Kind kind, std::string_view closing, int depth) {
    if (depth > max_nesting) {
      fail_at(origin_, line_,
              fmt::format("the file nests beyond the limit of {} deep.", max_nesting));
    }
    Node node{kind, line_};
    std::set<std::string> keys;
    while (!accept(closing)) {
      std::string key;
      if (kind == Node::Kind::object) {
        key = scalar("a key").text;
        if (!keys.insert(key).second) {
          fail_at(origin_, line_, fmt::format("the key {} comes twice. Keep one.", quote(key)));
        }
        if (!accept(":")) expected("a colon after the key " + quote(key));
      }
      node.items.push_back(value(depth));
      node.items.back().key = std::move(key);
      if (!accept(",") && !rest_.starts_with(closing)) {
        const bool is_bare = node.items.back().kind == Node::Kind::bare;
        expected(fmt::format("a comma or {}{}", closing,
                             is_bare ? " (an expression with blanks needs quotes)" : ""));
      }
    }
    return node;
  }

  Node scalar(std::string_view what) {
    for (const auto& [opening, closing] : quote_pairs) {
      if (rest_.empty() || rest_[0] != opening[0] || !rest_.starts_with(opening)) continue;
      rest_.remove_prefix(opening.size());
      return {Node::Kind::string, line_, string_until(closing)};
    }
    std::size_t end = 0;
    for (; end < rest_.size(); ++end) {
      if (is_word(rest_[end])) continue;
      const std::string_view tail = rest_.substr(end);
      if (is_one_of(tail[0], ",:;[]{}\"#") || blank_length(tail) > 0 || tail.starts_with("//") ||
          tail.starts_with("/*")) {
        break;
      }
    }
    if (end == 0) expected(what);
    const std::string word(rest_.substr(0, end));
    if (end > 1 && word[0] == '0' && is_digit(word[1])) {
      expected("a number with no leading zero (write a decimal point, not a comma)");
    }
    rest_.remove_prefix(end);
    return {word == "null" || word == "None" ? Node::Kind::null : Node::Kind::bare, line_, word};
  }

  std::string string_until(std::string_view closing) {
    std::string text;
    while (!rest_.starts_with(closing)) {
      if (rest_.empty() || rest_[0] == '\n') expected("a closing quote on this line");
      const char c = rest_[0];
      rest_.remove_prefix(1);
      if (c == '\\') {
        unescape(text);
      } else {
        text += c;
      }
    }
    rest_.remove_prefix(closing.size());
    return text;
  }

  void unescape(std::string& text) {
    constexpr std::string_view letters = "\"'\\/bfnrt";
    constexpr std::string_view meanings = "\"'\\/\b\f\n\r\t";
    if (const std::size_t k = letters.find(rest_.empty() ? ' ' : rest_[0]);
        k != std::string_view::npos) {
      text += meanings[k];
      rest_.remove_prefix(1);
      return;
    }
    char32_t code = code_unit();
    if (code >= 0xd800 && code < 0xdc00 && rest_.starts_with('\\')) {
      rest_.remove_prefix(1);
      const char32_t low = code_unit();
      if (low >= 0xdc00 && low < 0xe000) code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
    }
    append_utf8(text, code >= 0xd800 && code < 0xe000 ? 0xfffd : code);
  }

  char32_t code_unit() {
    unsigned unit = 0;
    if (rest_.size() < 5 || rest_[0] != 'u' ||
        std::from_chars(rest_.data() + 1, rest_.data() + 5, unit, 16).ptr != rest_.data() + 5) {
      expected("an escape such as \\\\ or \\u00e9 after the backslash");
    }
    rest_.remove_prefix(5);
    return unit;
  }

  std::string_view rest_;
  std::string_view origin_;
  int line_ = 1;
  std::size_t count_ = 0;
};

}  // namespace

Node parse_document(std::string_view text, std::string_view origin) {
  return DocumentParser(text, origin).parse();
}

bool is_document(std::string_view text) {
  try {
    return DocumentParser(text, "").find_start();
  } catch (const InputError&) {
    return true;  // parse_document names the fault.
  }
}

void fail_at(std::string_view origin, int line, std::string_view message) {
  throw InputError(fmt::format("{}:{}: {}", printable(origin), line, message));
}

std::string json_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    const auto code = static_cast<unsigned char>(c);
    result += code < 0x20 || code == 0x7f ? fmt::format("\\u{:04x}", code) : std::string(1, c);
  }
  return result + '"';
}

}  // namespace stagecraft::detail
