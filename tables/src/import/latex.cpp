// LaTeX: tableaux, matrices that follow "name =", and constants that are defined between them.
#include <fmt/format.h>

#include <algorithm>

#include "import/import.hpp"
#include "import/latex_math.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "syntax/characters.hpp"
#include "write/notation.hpp"

namespace stagecraft::detail::formats {
namespace {

/// Without the brackets that the translation added. What is no expression stays as it is.
std::string tidy_expression(const std::string& text) {
  try {
    return spell(parse_expression(text));
  } catch (const InputError&) {
    return text;
  }
}

class LatexReader {
 public:
  LatexReader(std::string_view text, std::string_view origin) : origin_(origin) {
    std::string headings;
    for (std::size_t k = 0; k < text.size(); ++k) {
      if (text[k] == '%' && (k == 0 || text[k - 1] != '\\' || (k > 1 && text[k - 2] == '\\'))) {
        const std::string_view comment = text.substr(k, text.find('\n', k) - k);
        if (comment.starts_with(latex_heading)) headings += comment.substr(latex_heading.size());
        k += comment.size() - 1;
        continue;
      }
      code_ += text[k];
      if (text[k] == '\n') headings += '\n';
    }
    variables_ = read_script(headings, origin);
  }

  Variables read() {
    std::string_view rest = code_;
    bool has_arrays = false;
    for (std::size_t from = 0; (from = rest.find("\\begin{", from)) != std::string_view::npos;) {
      const std::size_t start = from;
      from += std::string_view("\\begin{").size();
      const std::string_view head = rest.substr(from, 12);
      const std::string_view name = head.substr(0, head.find('}'));
      if (!is_among(name, "array tabular matrix pmatrix bmatrix smallmatrix")) continue;
      const std::size_t end = rest.find(fmt::format("\\end{{{}}}", name), from);
      if (end == std::string_view::npos)
        fail_at(origin_, line_at(rest.substr(start)), fmt::format("this {} never ends.", name));
      Variable target = read_between(rest.substr(0, start));
      from += name.size() + 1;
      read_array(rest.substr(from, end - from), !name.ends_with("matrix"), std::move(target));
      rest.remove_prefix(end);
      from = 0;
      has_arrays = true;
    }
    if (has_arrays) {
      read_between(rest);
    } else {
      read_array(rest, false, {});
    }
    if (!tableaux_.empty() || !has_arrays) add_tableaux(tableaux_, origin_, variables_);
    return std::move(variables_);
  }

 private:
  /// Pieces are asked for in the order of the text.
  int line_at(std::string_view piece) {
    const auto place = static_cast<std::size_t>(trim(piece).data() - code_.data());
    for (; counted_ < place; ++counted_) line_ += code_[counted_] == '\n' ? 1 : 0;
    return line_;
  }

  /// "\Omega^{(0)}" gives Omega with index 0. The name is empty if the text is none.
  static Variable read_name(std::string_view text) {
    const std::size_t mark = text.find("^{");
    std::string power(text.substr(std::min(mark, text.size())));
    Variable variable;
    try {
      variable.name = from_latex(text.substr(0, mark));
    } catch (const InputError&) {
      return {};
    }
    std::erase_if(power, [](char c) { return !is_word(c) && c != ','; });
    for (const std::string_view index : split_outside(power, ",")) {
      if (is_index(index) && variable.indices.size() < 2) {
        variable.indices.push_back(std::stoul(std::string(index)));
      } else if (index != "T" && index != "top") {
        variable.name += index;
      }
    }
    return is_name(variable.name) ? variable : Variable{};
  }

  /// Adds each "name = value". Gives the name whose value is the array that follows, if any.
  Variable read_between(std::string_view text) {
    const int first_line = line_at(text);
    std::string formulas(trim(text));
    for (const char* gap :
         {"\\\\", "\\[", "\\]", "\\(", "\\)", "$", "\\qquad", "\\quad", ", ", "; "}) {
      formulas = replace_all(std::move(formulas), gap, "\t");
    }
    Variable target;
    for (const Line& line : lines_of(formulas)) {
      for (std::string_view rest = line.text; !rest.empty();) {
        const std::string_view piece = rest.substr(0, rest.find('\t'));
        rest.remove_prefix(std::min(piece.size() + 1, rest.size()));
        if (is_among(trim(piece), "\\left[ \\left(") || trim(piece).empty()) continue;
        target =
            read_definition(replace_all(std::string(piece), "&", ""), first_line + line.number - 1);
      }
    }
    return target;
  }

  Variable read_definition(std::string_view text, int line) {
    const std::size_t mark = text.find('=');
    if (mark == std::string_view::npos) return {};
    Variable variable = read_name(text.substr(0, mark));
    std::string_view value = trim(text.substr(mark + 1));
    if (value.ends_with('.') || value.ends_with(',')) value.remove_suffix(1);
    if (variable.name.empty() || value.empty() || is_among(value, "\\left[ \\left("))
      return variable;
    variable.value = bare_node("", line);
    try {
      variable.value.text = tidy_expression(from_latex(value));
    } catch (const InputError& error) {
      variable.fault = error.what();
    }
    if (variable.indices.empty()) variables_.push_back(std::move(variable));
    return {};
  }

  /// Takes an argument in these brackets from the front of the text, if one is there.
  static std::string_view take_argument(std::string_view& text, char opening) {
    const std::string_view rest = trim(text);
    const std::size_t end =
        rest.starts_with(opening) ? closing_bracket(rest, 0) : std::string_view::npos;
    if (end == std::string_view::npos) return {};
    text = rest.substr(end + 1);
    return rest.substr(1, end - 1);
  }

  /// Takes the rules from the front of a row. True if there were any.
  static bool take_rules(std::string_view& text) {
    for (bool has_rule = false;; has_rule = true) {
      text = trim(text);
      const std::string_view word = text.substr(0, text.find_first_of("\\{&$ \n\t0123456789-", 1));
      if (!is_among(word, "\\hline \\cline \\toprule \\midrule \\bottomrule \\hdashline"))
        return has_rule;
      text.remove_prefix(word.size());
      if (word == "\\cline") take_argument(text, '{');
    }
  }

  TableauRow read_row(std::string_view text) {
    TableauRow row{.line = line_at(text)};
    for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
      end = text.find('&', start);
      const std::string_view cell = text.substr(start, end - start);
      try {
        row.cells.push_back(tidy_expression(from_latex(cell)));
      } catch (const InputError& error) {
        fail_at(origin_, line_at(cell),
                fmt::format("the entry {} cannot be read: {}.", quote(trim(cell)), error.what()));
      }
    }
    return row;
  }

  void read_array(std::string_view body, bool has_columns, Variable target) {
    if (has_columns) take_argument(body, '[');
    const std::string_view columns = has_columns ? take_argument(body, '{') : "";
    const bool has_bar = columns.find('|', 1) < columns.size() - 1;
    std::vector<TableauRow> rows;
    bool is_below_rule = false;
    while (!body.empty()) {
      std::string_view text = body.substr(0, body.find("\\\\"));
      body.remove_prefix(std::min(text.size() + 2, body.size()));
      take_argument(body, '[');
      is_below_rule = take_rules(text) || is_below_rule;
      TableauRow row = read_row(text);
      if (std::ranges::all_of(row.cells, &std::string::empty) &&
          (!rows.empty() || row.cells.size() == 1))
        continue;
      row.has_bar = has_bar;
      row.is_below_rule = std::exchange(is_below_rule, false);
      row.starts_tableau = rows.empty();
      rows.push_back(std::move(row));
    }
    if (rows.empty()) return;
    if (slot_of(target.name).key.empty() || has_bar) {
      tableaux_.insert(tableaux_.end(), rows.begin(), rows.end());
      return;
    }
    target.value = array_node(rows[0].line);
    for (const TableauRow& row : rows) {
      Node& entries = target.value.items.emplace_back(array_node(row.line));
      for (const std::string& cell : row.cells)
        entries.items.push_back(bare_node(cell.empty() ? "0" : cell, row.line));
    }
    variables_.push_back(std::move(target));
  }

  std::string code_;  ///< The text without its comments.
  std::string_view origin_;
  std::size_t counted_ = 0;
  int line_ = 1;
  Variables variables_;
  std::vector<TableauRow> tableaux_;
};

}  // namespace

Variables read_latex(std::string_view text, std::string_view origin) {
  return LatexReader(text, origin).read();
}

}  // namespace stagecraft::detail::formats
