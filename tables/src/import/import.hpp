// Tables in other people's formats. Each reader only names what it finds; to_document then makes of
// that the document of a table file, so that one set of checks serves every format.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "stagecraft/tables/detail/document.hpp"

namespace stagecraft::detail::formats {

/// Detects the format of decoded text. Nothing in it is executed.
Node import_document(std::string_view text, std::string_view origin);

struct Variable {
  std::string name;
  Node value{};                        ///< Bare for an expression; null for sums of the rows of A.
  std::vector<std::size_t> indices{};  ///< Its place in a list of arrays, as in W[0] or A^{1,2}.
  std::string fault{};  ///< Why it cannot be read. That matters only if the table needs it.
};
using Variables = std::vector<Variable>;

/// What a variable of this name would hold: a key of the table file, and the Butcher table that the
/// key belongs to, if the file has several. Both are empty for any other name.
struct Slot {
  std::string key{};
  std::string part{};
  std::vector<std::size_t> indices{};
};
Slot slot_of(std::string_view name);

Node to_document(Variables variables, std::string_view origin);

/// What ARKodeButcherTable_Write and MRIStepCoupling_Write print.
bool is_arkode_output(std::string_view text);
Variables read_arkode_output(std::string_view text);

/// MATLAB, Python and Julia assignments.
bool is_script(std::string_view text);
Variables read_script(std::string_view text, std::string_view origin);

/// The right-hand side of an assignment. Throws InputError with the cause alone.
Node read_literal(std::string_view text, int line, bool is_python);

Variables read_latex(std::string_view text, std::string_view origin);

/// A tableau as plain text, CSV or Markdown.
Variables read_plain(std::string_view text, std::string_view origin);

struct TableauRow {
  int line = 1;
  std::vector<std::string> cells{};  ///< An empty one is zero.
  bool has_bar = false;              ///< A vertical bar sets the first cell apart.
  bool is_below_rule = false;
  bool starts_tableau = false;
  std::vector<std::size_t> offsets{};  ///< Where cells start, if only blanks part them.
};

/// Whether a row's first cell marks it as weights: empty, b, bhat and the like.
bool is_weights_label(std::string_view cell);

/// Adds A, b and the rest of one tableau, or of the two halves of an ARK pair.
void add_tableaux(const std::vector<TableauRow>& rows, std::string_view origin,
                  Variables& variables);

// Pieces of text and of documents.

struct Line {
  std::string_view text;
  int number;
};
std::vector<Line> lines_of(std::string_view text);

/// Splits at the separators that stand outside brackets and quotes.
std::vector<std::string_view> split_outside(std::string_view text, std::string_view separators);

/// Splits at blanks as MATLAB does: "1 -2" is two cells, but "1 - 2" and "(1 -2)" are one.
std::vector<std::string_view> split_at_blanks(std::string_view text);

/// The place of the bracket that closes the one at `open`, or npos.
std::size_t closing_bracket(std::string_view text, std::size_t open);

/// The place just past the string that starts at `open`; `open` if no string starts there.
std::size_t past_string(std::string_view text, std::size_t open);

std::string replace_all(std::string text, std::string_view from, std::string_view to);

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// Whether the word is in a list of words parted by blanks.
bool is_among(std::string_view word, std::string_view list);

/// Whether the text is a small whole number, with no sign.
bool is_index(std::string_view text);

inline Node bare_node(std::string text, int line) {
  return {Node::Kind::bare, line, std::move(text)};
}
inline Node array_node(int line, std::vector<Node> items = {}) {
  return {Node::Kind::array, line, "", std::move(items)};
}

/// Calls `visit` on each number or string in the node.
void for_each_leaf(Node& node, const std::function<void(Node&)>& visit);

/// Whether the text spells zero as a plain number, or is empty.
bool spells_zero(std::string_view text);

}  // namespace stagecraft::detail::formats
