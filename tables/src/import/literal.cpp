// Numbers, strings and arrays as MATLAB, Python and Julia write them.
#include <fmt/format.h>

#include <algorithm>

#include "import/import.hpp"
#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "syntax/characters.hpp"
#include "write/notation.hpp"

namespace stagecraft::detail::formats {
namespace {

/// Rational(1, 3) becomes 1/3, and sym(x) becomes x.
void drop_conversions(Expression& node) {
  for (Expression& operand : node.operands) drop_conversions(operand);
  const bool is_conversion =
      node.kind == Expression::Kind::call &&
      is_among(node.text,
               "Rational Fraction R F Q S Integer Float float float64 Decimal mpf sympify "
               "sym vpa double big BigFloat BigInt");
  if (is_conversion && node.operands.size() == 1) {
    node = Expression(std::move(node.operands[0]));
  } else if (is_conversion && node.operands.size() == 2 &&
             is_among(node.text, "Rational Fraction R F Q")) {
    node.kind = Expression::Kind::product;
    node.operands[1] = {Expression::Kind::reciprocal, "", {node.operands[1]}};
  }
}

class LiteralReader {
 public:
  LiteralReader(std::string_view whole, int line, bool is_python)
      : counted_(whole.data()), line_(line), is_python_(is_python) {}

  Node read(std::string_view text, int depth) {
    if (depth > max_nesting)
      throw InputError(fmt::format("it nests beyond the limit of {} deep", max_nesting));
    text = trim(text);
    const int line = line_at(text);
    if (!text.empty() && past_string(text, 0) == text.size())
      return {Node::Kind::string, line, unquote(text)};
    if (text.starts_with("Rational{"))
      text.remove_prefix(text.find('}') + 1);  // Julia's element type
    const std::size_t open = text.find_first_of("[{");
    if (open == std::string_view::npos) return bare_node(expression(text), line);
    // The array is the whole text, or one factor of it: [1 2 2 1]/6, 1/6*np.array([1, 2, 2, 1]).
    std::size_t start = open;
    while (start > 0 && (is_word(text[start - 1]) || contains(".( ", text.substr(start - 1, 1))))
      --start;
    const std::string_view head = trim(text.substr(start, open - start));
    const std::size_t first = head.ends_with('(') ? text.rfind('(', open) : open;
    const std::size_t close = closing_bracket(text, open);
    const std::size_t last = closing_bracket(text, first);
    if (last == std::string_view::npos || close > last)
      throw InputError("a closing bracket is missing");
    const bool is_plain =
        head.empty() ||
        is_among(head.substr(head.rfind('.') + 1),
                 "array( asarray( matrix( Matrix( sym( vpa( double( BigFloat Float64");
    if (!is_plain ||
        (first != open && !contains(",)", trim(text.substr(close + 1)).substr(0, 1)))) {
      throw InputError(
          fmt::format("{} would have to be executed. Write the entries out", quote(text)));
    }
    Node array = list(text.substr(open + 1, close - open - 1), depth);
    apply_factors(array, trim(text.substr(0, start)), trim(text.substr(last + 1)));
    return array;
  }

 private:
  /// Pieces are asked for in the order of the text.
  int line_at(std::string_view piece) {
    if (piece.data() > counted_) {
      line_ += static_cast<int>(
          std::count_if(counted_, piece.data(), [](char c) { return c == '\n' || c == '\v'; }));
      counted_ = piece.data();
    }
    return line_;
  }

  static std::string unquote(std::string_view text) {
    if (text.size() < 2 || text.back() != text[0]) throw InputError("a closing quote is missing");
    if (text[0] == '\'')
      return replace_all(std::string(text.substr(1, text.size() - 2)), "''", "'");
    std::string json = "{text:";
    for (std::size_t k = 0; k < text.size(); ++k) {  // Julia escapes $, which JSON does not.
      if (text[k] == '\\' && text[++k] != '$') json += '\\';
      json += text[k];
    }
    return parse_document(json + '}', "string").items.at(0).text;
  }

  /// In the notation of table files. What is no expression is left for the table's reader to name.
  std::string expression(std::string_view source) const {
    std::string text(source);
    if (text.find_first_not_of("0123456789.-") == std::string::npos) return text;
    if (is_python_ && contains(text, "//")) throw InputError("// rounds down in Python. Write /");
    text = replace_all(replace_all(std::move(text), "//", "/"), "big\"", "\"");
    std::erase_if(text, [](char c) { return c == '"' || c == '\''; });
    for (const char* module :
         {"numpy.", "np.", "sympy.", "sp.", "mpmath.", "mp.", "math.", "fractions."}) {
      text = replace_all(std::move(text), module, "");
    }
    for (const std::string_view elementwise : {".*", "./", ".^"}) {
      text = replace_all(std::move(text), elementwise, elementwise.substr(1));
    }
    try {
      Expression tree = parse_expression(text);
      drop_conversions(tree);
      return spell(tree);
    } catch (const InputError&) {
      return std::string(source);
    }
  }

  /// Semicolons end rows, and so do line breaks between numbers. One row gives a flat array.
  Node list(std::string_view body, int depth) {
    Node rows = array_node(line_at(body));
    const bool is_nested = contains(body, "[") || contains(body, "{");
    const bool needs_commas = is_python_ && split_outside(body, ",").size() > 1;
    for (const std::string_view text :
         split_outside(body, is_nested || needs_commas ? ";" : ";\n")) {
      Node row = array_node(line_at(trim(text)));
      for (const std::string_view piece : split_outside(text, ",")) {
        if (trim(piece).empty()) continue;
        for (const std::string_view cell :
             needs_commas ? std::vector{piece} : split_at_blanks(piece)) {
          row.items.push_back(read(cell, depth + 1));
        }
      }
      if (!row.items.empty()) rows.items.push_back(std::move(row));
    }
    if (rows.items.size() == 1) return std::move(rows.items[0]);
    return rows;
  }

  static void transpose(Node& array) {
    if (array.items.empty() || array.items[0].kind != Node::Kind::array) return;
    Node result = array_node(array.line);
    result.items.resize(array.items[0].items.size(), result);
    for (Node& row : array.items) {
      if (row.items.size() != result.items.size()) throw InputError("its rows differ in length");
      for (std::size_t j = 0; j < row.items.size(); ++j)
        result.items[j].items.push_back(std::move(row.items[j]));
    }
    array = std::move(result);
  }

  void apply_factors(Node& array, std::string_view before, std::string_view after) const {
    for (const std::string_view mark : {"'", ".'", ".T"}) {
      if (!after.starts_with(mark)) continue;
      transpose(array);
      after = trim(after.substr(mark.size()));
    }
    if (before.empty() && after.empty()) return;
    constexpr std::size_t longest = 200;
    const std::string shape = fmt::format("{}1{}", before, after);
    const bool is_scaled = (before.empty() || before == "-" || before.ends_with('*')) &&
                           (after.empty() || after.starts_with("./") || after.starts_with(".*") ||
                            contains("*/", after.substr(0, 1))) &&
                           !after.starts_with("**") && !before.ends_with("**") &&
                           shape.size() <= longest &&
                           parse_expression(expression(shape)).kind != Expression::Kind::sum;
    if (!is_scaled)
      throw InputError("an array may be multiplied or divided by a number, and no more");
    for_each_leaf(array, [&](Node& leaf) {
      if (leaf.text != "0")
        leaf.text = expression(fmt::format("{}({}){}", before, leaf.text, after));
    });
  }

  const char* counted_;
  int line_;
  bool is_python_;
};

}  // namespace

Node read_literal(std::string_view text, int line, bool is_python) {
  return LiteralReader(text, line, is_python).read(text, 0);
}

}  // namespace stagecraft::detail::formats
