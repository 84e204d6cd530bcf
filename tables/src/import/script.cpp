// Assignments, read and never run. A statement that could change the table in a way that reading
// cannot follow is refused.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "import/import.hpp"
#include "stagecraft/tables/detail/expression.hpp"
#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/error.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail::formats {
namespace {

/// The length of the comment that the text starts with, or 0.
std::size_t comment_length(std::string_view text, bool starts_line) {
  if (is_word(text[0]) || is_blank(text[0])) return 0;
  const auto through = [&](std::size_t from, std::string_view end) {
    const std::size_t found = text.find(end, from);
    return found == std::string_view::npos ? text.size() : found + end.size();
  };
  if (text.starts_with("\"\"\"") || (starts_line && text.starts_with("'''")))
    return through(3, text.substr(0, 3));
  if (text.starts_with("%{\n")) return through(2, "%}");
  if (text.starts_with("#=\n")) return through(2, "=#");
  if (text.starts_with("...") || text.starts_with("\\\n")) return through(0, "\n");
  if (text[0] == '%' || text[0] == '#' || (starts_line && text.starts_with("//")))
    return std::min(text.find('\n'), text.size());
  return 0;
}

/// A line break within a comment or after "..." becomes \v: a blank that still counts as a line.
std::string without_comments(std::string_view text) {
  std::string code;
  bool starts_line = true;
  for (std::size_t k = 0; k < text.size();) {
    if (const std::size_t length = comment_length(text.substr(k), starts_line)) {
      code.append(static_cast<std::size_t>(std::ranges::count(text.substr(k, length), '\n')), '\v');
      k += length;
      continue;
    }
    starts_line = text[k] == '\n' || (starts_line && is_blank(text[k]));
    const std::size_t end = std::max(past_string(text, k), k + 1);
    code.append(text, k, end - k);
    k = end;
  }
  return code;
}

/// The left-hand side of an assignment: NAME, or NAME with one bracket of indices.
struct Target {
  std::string name;
  std::string_view rest;
};

Target read_target(std::string_view text) {
  text = trim(text);
  if (text.starts_with("const ")) text = trim(text.substr(6));
  const std::string_view dotted = text.substr(0, text.find_first_of("([{ \t:+-*/^,"));
  const bool keeps_prefix = !slot_of(dotted).part.empty();
  std::string_view rest = trim(text.substr(dotted.size()));
  if (rest.starts_with(':')) rest = {};  // a type
  return {std::string(keeps_prefix ? dotted : dotted.substr(dotted.rfind('.') + 1)), rest};
}

std::string without_blanks(std::string_view text) {
  std::string result(text);
  std::erase_if(result, is_blank);
  return result;
}

class ScriptReader {
 public:
  ScriptReader(std::string_view code, std::string_view origin)
      : code_(code),
        origin_(origin),
        is_python_(origin.ends_with(".py") ||
                   std::ranges::any_of(lines_of(code), [](const Line& line) {
                     return line.text.starts_with("import ") || line.text.starts_with("from ") ||
                            contains(line.text, "np.array") || contains(line.text, "np.zeros");
                   })) {}

  Variables read() {
    const char* counted = code_.data();
    for (const std::string_view statement : split_outside(code_, ";\n")) {
      const std::string_view text = trim(statement);
      if (text.empty()) continue;
      line_ += static_cast<int>(
          std::count_if(counted, text.data(), [](char c) { return c == '\n' || c == '\v'; }));
      counted = text.data();
      read_statement(text);
    }
    return std::move(variables_);
  }

 private:
  void read_statement(std::string_view text) {
    const std::string_view first = text.substr(0, text.find_first_of(" (\t"));
    if (is_among(first, "for while if elseif elif else switch case") &&
        !contains(text, "__main__")) {
      fail_at(origin_, line_,
              fmt::format("{} would have to be executed. Keep only the assignments of one table.",
                          quote(text)));
    }
    const std::vector<std::string_view> sides = split_outside(text, "=");
    if (sides.size() < 2 || first == "function") return;
    const Target target = read_target(sides[0]);
    const std::string_view source = trim(text.substr(sides[0].size() + 1));
    if (target.name == "B" && contains(source, "A")) return;  // B = [c A; 0 b] repeats the table.
    try {
      assign(target, source);
    } catch (const InputError& error) {
      const bool is_array =
          contains(source, "[") || !target.rest.empty() || is_known_array(target.name);
      add({target.name, is_array ? array_node(line_) : bare_node("", line_), {}, error.what()});
    }
  }

  void add(Variable variable) {
    latest_[variable.name] = variables_.size();
    variables_.push_back(std::move(variable));
  }

  bool is_known_array(const std::string& name) const {
    const auto found = latest_.find(name);
    return found != latest_.end() && variables_[found->second].value.kind == Node::Kind::array;
  }

  void assign(const Target& target, std::string_view source) {
    if (target.rest.empty()) return add({target.name, value_of(target.name, source)});
    if (!contains("([{", target.rest.substr(0, 1)) ||
        closing_bracket(target.rest, 0) + 1 != target.rest.size()) {
      throw InputError("only plain assignments are read");
    }
    Node value = value_of("", source);
    if (target.rest[0] == '{') return add({target.name, std::move(value), indices_of(target.rest)});
    if (slot_of(target.name).key.empty()) throw InputError("it is an array that no table has");
    if (!latest_.contains(target.name)) add({target.name, array_node(line_)});
    Node* place = &variables_[latest_[target.name]].value;
    std::vector<std::size_t> indices = indices_of(target.rest);
    if (indices.size() == 2 && is_among(slot_of(target.name).key, "b b_embedded c")) {
      if (indices[0] * indices[1] != 0) throw InputError("it must be one row or one column");
      indices = {indices[0] + indices[1]};
    }
    for (const std::size_t index : indices) {
      if (place->kind != Node::Kind::array) *place = array_node(line_);
      if (index >= place->items.size()) place->items.resize(index + 1, bare_node("0", line_));
      place = &place->items[index];
    }
    *place = std::move(value);
  }

  /// Counted from 0. A final colon stands for the whole row.
  std::vector<std::size_t> indices_of(std::string_view brackets, std::size_t length = 0) const {
    if (brackets[0] == '[' && !is_python_ && !origin_.ends_with(".jl")) {
      throw InputError("its indices may count from 0 or from 1. Name the file .py or .jl");
    }
    std::string text = without_blanks(brackets.substr(1, brackets.size() - 2));
    if (text.ends_with(",:")) text.resize(text.size() - 2);
    std::vector<std::size_t> indices;
    for (const std::string_view index : split_outside(text, ",")) {
      const std::size_t first = is_python_ ? 0 : 1;
      const bool is_last = length > 0 && (index == "end" || index == "-1");
      if (!is_last && !is_index(index)) throw InputError("its indices must be plain numbers");
      indices.push_back(is_last ? length - 1 : std::stoul(std::string(index)) - first);
      if (indices.back() >= max_stages || indices.size() > 2) {
        throw InputError(fmt::format("an index is outside the limit of {} stages", max_stages));
      }
    }
    return indices;
  }

  Node value_of(const std::string& name, std::string_view source) {
    const std::string compact = replace_all(without_blanks(source), "np.", "");
    const std::string key = slot_of(name).key;
    if (compact.starts_with("zeros(")) {
      if (key.empty()) throw InputError("it is an array that no table has");
      count_made_array();
      return zeros(compact.substr(5), key == "A" ? array_node(line_) : bare_node("0", line_));
    }
    if (key == "c" && (compact.starts_with("sum(A") ||
                       (compact.starts_with('A') && contains(compact, ".sum(")))) {
      return {Node::Kind::null, line_};
    }
    const Target copied = read_target(source);
    if (!key.empty() && is_known_array(copied.name)) return copy_of(copied);
    Node value = read_literal(source, line_, is_python_);
    for_each_leaf(value, [&](const Node& leaf) {
      if (leaf.kind == Node::Kind::bare && is_known_array(leaf.text))
        throw InputError("it is made of other arrays. Write the entries out");
    });
    return value;
  }

  /// b = A(end, :), or ci = ce.
  Node copy_of(const Target& source) {
    const Variable& variable = variables_[latest_.at(source.name)];
    if (!variable.fault.empty()) throw InputError(variable.fault);
    const Node& array = variable.value;
    count_made_array();
    if (source.rest.empty()) return array;
    if (contains("([", source.rest.substr(0, 1)) &&
        closing_bracket(source.rest, 0) + 1 == source.rest.size()) {
      const std::vector<std::size_t> row = indices_of(source.rest, array.items.size());
      if (row.size() == 1 && row[0] < array.items.size()) return array.items[row[0]];
    }
    throw InputError("it is computed from an array. Write the entries out");
  }

  /// Only the number of rows matters, since rows may omit their zeros.
  Node zeros(std::string_view arguments, const Node& item) const {
    if (closing_bracket(arguments, 0) + 1 != arguments.size())
      throw InputError("it would have to be executed");
    std::string text(arguments);
    std::erase_if(text, [](char c) { return is_one_of(c, "()[]"); });
    std::size_t length = 1;
    for (std::string_view size : split_outside(text, ",")) {
      if (const auto named = latest_.find(std::string(size)); named != latest_.end()) {
        size = variables_[named->second].value.text;
      }
      if (is_index(size)) length = std::max<std::size_t>(length, std::stoul(std::string(size)));
    }
    return array_node(line_, std::vector<Node>(std::min(length, max_stages + 1), item));
  }

  /// Copies and zeros take memory out of all proportion to their text.
  void count_made_array() {
    if (++made_arrays_ > 32) throw InputError("the file makes too many arrays");
  }

  std::string_view code_;
  std::string_view origin_;
  bool is_python_;
  int line_ = 1;
  int made_arrays_ = 0;
  Variables variables_;
  std::map<std::string, std::size_t> latest_;
};

}  // namespace

bool is_script(std::string_view text) {
  return std::ranges::any_of(lines_of(text), [](const Line& line) {
    const std::size_t mark = line.text.find('=');
    if (mark == std::string_view::npos || contains(line.text, "\\begin") ||
        contains(line.text, "\\left"))
      return false;
    const Target target = read_target(line.text.substr(0, mark));
    const std::string_view source = line.text.substr(mark + 1);
    const std::string key = slot_of(target.name).key;
    const bool is_array =
        contains(source, "[") || contains(source, "zeros") || !target.rest.empty();
    return is_name(replace_all(target.name, ".", "_")) && !key.empty() &&
           (is_array || target.name == "A");
  });
}

Variables read_script(std::string_view text, std::string_view origin) {
  const std::string code = without_comments(text);
  return ScriptReader(code, origin).read();
}

}  // namespace stagecraft::detail::formats
