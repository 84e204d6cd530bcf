// A tableau as lines of text: aligned with blanks, or parted by commas, semicolons, tabs or bars.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "import/import.hpp"
#include "stagecraft/tables/detail/expression.hpp"
#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail::formats {
namespace {

struct PlainLine {
  std::string text;
  int number;
  bool is_below_rule;
  bool is_below_prose;
};

std::string with_ascii_lines(std::string_view line) {
  std::string text(line.substr(0, std::min(line.find_first_of("#%"), line.find("//"))));
  if (std::ranges::all_of(text, is_ascii)) return text;
  for (const char* bar : {"│", "┃", "║", "∣", "¦"}) text = replace_all(std::move(text), bar, "|");
  for (const char* dash : {"─", "━", "═", "—", "―", "┼", "╋", "╬", "╪"})
    text = replace_all(std::move(text), dash, "-");
  return text;
}

bool is_rule(std::string_view text) {
  if (std::ranges::any_of(text, is_digit)) return false;
  const std::string plain = replace_all(replace_all(std::string(text), "−", "-"), "–", "-");
  return plain.find_first_not_of("-=_+|:,;\" \t") == std::string::npos &&
         std::ranges::count_if(plain, [](char c) { return c == '-' || c == '=' || c == '_'; }) >= 2;
}

/// Whether the line is a title, a header or a caption.
bool is_prose(std::string text, const std::set<std::string>& constants, bool is_first) {
  const bool has_bar = contains(text, "|");
  std::ranges::replace_if(
      text, [](char c) { return is_one_of(c, ",;|\""); }, ' ');
  int words = 0;
  int numbers = 0;
  bool starts_with_word = false;
  for (const std::string_view token : split_at_blanks(text)) {
    if (is_digit(token[0]) || token[0] == '-') {
      ++numbers;
      continue;
    }
    const std::string name(token.begin(), std::ranges::find_if_not(token, is_word));
    const bool is_known = constants.contains(name) || is_among(name, "sqrt cbrt pi");
    if (is_weights_label(token) && !is_first) continue;
    const bool is_text = (is_letter(token[0]) && !is_known) || token.starts_with("```");
    starts_with_word = starts_with_word || (is_text && numbers == 0);
    ++(is_text ? words : numbers);
  }
  if (has_bar) return is_first && numbers == 0;
  return words > 0 &&
         (words >= numbers || (is_first && starts_with_word && (words > 1 || numbers <= 2)));
}

/// The lines that hold numbers. Lines such as "gamma = 1/4" go to the variables.
std::vector<PlainLine> numeric_lines(std::string_view text, Variables& variables) {
  std::vector<PlainLine> lines;
  std::set<std::string> constants;
  for (const Line& line : lines_of(text)) {
    std::string plain = with_ascii_lines(line.text);
    const std::size_t mark = plain.find('=');
    const std::string name(trim(std::string_view(plain).substr(0, mark)));
    if (mark != std::string::npos && is_name(name)) {
      constants.insert(name);
      variables.push_back(
          {name, bare_node(std::string(trim(plain.substr(mark + 1))), line.number)});
    } else if (plain.find_first_not_of(",;\" \t") != std::string::npos) {
      lines.push_back({std::move(plain), line.number, false, false});
    }
  }
  std::vector<PlainLine> numeric;
  bool is_below_rule = false;
  bool is_below_prose = false;
  for (PlainLine& line : lines) {
    if (is_rule(line.text)) {
      is_below_rule = true;
    } else if (is_prose(line.text, constants, numeric.empty())) {
      is_below_prose = true;
    } else if (trim(line.text) != "|" && !trim(line.text).empty()) {
      numeric.push_back({std::move(line.text), line.number, std::exchange(is_below_rule, false),
                         std::exchange(is_below_prose, false)});
    }
  }
  return numeric;
}

/// One of , ; | and tab, or a blank.
char find_separator(const std::vector<PlainLine>& lines) {
  const auto any_has = [&](std::string_view part) {
    return std::ranges::any_of(lines,
                               [&](const PlainLine& line) { return contains(line.text, part); });
  };
  const auto all_have_as_many = [&](char c, std::ptrdiff_t least) {
    const std::ptrdiff_t count = std::ranges::count(lines[0].text, c);
    return count >= least && std::ranges::all_of(lines, [&](const PlainLine& line) {
             return std::ranges::count(line.text, c) == count;
           });
  };
  if (any_has(";")) return ';';
  if (all_have_as_many('|', 2)) return '|';
  if (any_has("|")) return any_has(", ") ? ',' : ' ';
  if (all_have_as_many('\t', 1) && !any_has(",\t")) return '\t';
  return any_has(",") && (!any_has("\t") || any_has(",\t")) ? ',' : ' ';
}

std::string unquoted(std::string_view cell) {
  cell = trim(cell);
  if (cell.starts_with('='))
    cell.remove_prefix(1);  // A spreadsheet's ="1/3" or '1/3 keeps a fraction.
  while (!cell.empty() && (cell[0] == '"' || cell[0] == '\'')) cell.remove_prefix(1);
  while (!cell.empty() && (cell.back() == '"' || cell.back() == '\'')) cell.remove_suffix(1);
  return std::string(trim(cell));
}

/// As split_at_blanks, but a sign that follows a wider gap than it precedes starts a cell.
std::vector<std::string_view> aligned_cells(std::string_view text) {
  std::vector<std::string_view> cells;
  std::size_t start = 0;
  for (std::size_t k = 2; k <= text.size(); ++k) {
    const std::string_view rest = text.substr(k);
    const std::size_t sign = rest.starts_with("- ") ? 2 : rest.starts_with("− ") ? 4 : 0;
    const bool is_cut = sign > 0 && (text[k - 1] == '\t' || text.substr(k - 2, 2) == "  ") &&
                        blank_length(rest.substr(sign)) == 0;
    if (!is_cut && !rest.empty()) continue;
    for (const std::string_view cell : split_at_blanks(text.substr(start, k - start)))
      cells.push_back(cell);
    start = k;
  }
  return text.size() < 2 ? split_at_blanks(text) : cells;
}

TableauRow split_row(const PlainLine& line, char separator) {
  TableauRow row{.line = line.number, .is_below_rule = line.is_below_rule};
  std::string_view text = line.text;
  if (separator == '|' && trim(text).starts_with('|') && trim(text).ends_with('|')) {
    text = trim(text).substr(1, trim(text).size() - 2);
  } else if (const std::size_t bar = text.find('|');
             separator != '|' && bar != std::string_view::npos) {
    row.has_bar = true;
    row.cells.push_back(unquoted(text.substr(0, bar)));
    text.remove_prefix(bar + 1);
  }
  if (separator != ' ') {
    for (const std::string_view cell : split_outside(text, {&separator, 1}))
      row.cells.push_back(unquoted(cell));
    return row;
  }
  row.offsets.resize(row.cells.size());
  std::size_t offset = 0;
  const char* counted = line.text.data();
  for (const std::string_view cell : aligned_cells(text)) {
    offset += static_cast<std::size_t>(
        std::count_if(counted, cell.data(), [](char c) { return (c & 0xc0) != 0x80; }));
    counted = cell.data();
    row.cells.push_back(unquoted(cell));
    row.offsets.push_back(offset);
  }
  return row;
}

/// A spreadsheet may save 1/2 as a date and −1 as (1), and both would pass for arithmetic.
void refuse_cell_formats(const TableauRow& row, std::string_view origin) {
  for (const std::string& cell : row.cells) {
    for (const char* mark : {"/", "-"}) {
      const std::vector<std::string_view> parts = split_outside(cell, mark);
      if (parts.size() != 3 || !std::ranges::all_of(parts, is_index)) continue;
      fail_at(
          origin, row.line,
          quote(cell) +
              " looks like a fraction that a spreadsheet took for a date. Save the cells as text.");
    }
    if (cell.starts_with('(') && cell.find_first_not_of("0123456789.,", 1) == cell.size() - 1) {
      fail_at(origin, row.line,
              quote(cell) +
                  " may be a spreadsheet's negative number. Write its sign, and no brackets.");
    }
  }
}

/// A comma that is left in a cell is a decimal comma, unless something speaks against that.
void read_decimal_commas(std::vector<TableauRow>& rows, char separator, std::string_view origin) {
  bool has_points = false;
  bool is_certain = separator != ' ';
  for (const TableauRow& row : rows) {
    is_certain = is_certain || !row.has_bar || contains(row.cells[0], ",");
    for (const std::string& cell : row.cells) has_points = has_points || contains(cell, ".");
  }
  for (TableauRow& row : rows) {
    for (std::string& cell : row.cells) {
      if (contains(cell, ",") && (has_points || !is_certain)) {
        fail_at(origin, row.line,
                fmt::format("the comma in {} may be a decimal comma or a separator. Write decimal "
                            "points, and blanks between entries.",
                            quote(cell)));
      }
      std::ranges::replace(cell, ',', '.');
    }
  }
}

/// Drops the empty columns that a spreadsheet leaves to the left of a table.
void drop_margin(std::vector<TableauRow>& rows) {
  std::size_t margin = std::string::npos;
  for (const TableauRow& row : rows) {
    const auto first = std::ranges::find_if_not(row.cells, &std::string::empty);
    margin = std::min({margin, static_cast<std::size_t>(first - row.cells.begin()),
                       row.has_bar ? 0 : row.cells.size() - 1});
  }
  for (TableauRow& row : rows)
    row.cells.erase(row.cells.begin(), row.cells.begin() + static_cast<std::ptrdiff_t>(margin));
}

}  // namespace

Variables read_plain(std::string_view text, std::string_view origin) {
  Variables variables;
  const std::vector<PlainLine> lines = numeric_lines(text, variables);
  if (lines.size() > 2 * (max_stages + 2)) {
    fail_at(origin, lines[0].number,
            fmt::format("the file has {} rows, beyond the limit of {} stages.", lines.size(),
                        max_stages));
  }
  const char separator = lines.empty() ? ' ' : find_separator(lines);
  std::vector<TableauRow> rows;
  for (const PlainLine& line : lines) {
    TableauRow row = split_row(line, separator);
    if (row.cells.empty()) continue;
    refuse_cell_formats(row, origin);
    row.starts_tableau = line.is_below_prose;
    rows.push_back(std::move(row));
  }
  drop_margin(rows);
  read_decimal_commas(rows, separator, origin);
  add_tableaux(rows, origin, variables);
  return variables;
}

}  // namespace stagecraft::detail::formats
