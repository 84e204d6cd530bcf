// Finds c, A and the weights in the rows of a Butcher tableau.
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "import/import.hpp"
#include "stagecraft/tables/detail/limits.hpp"
#include "stagecraft/tables/detail/numbers.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "stagecraft/tables/error.hpp"

namespace stagecraft::detail::formats {
namespace {

using TableauRows = std::span<const TableauRow>;

struct Layout {
  std::size_t stages;
  bool has_c;
};

bool is_labelled(const TableauRow& row) { return is_weights_label(row.cells[0]); }

/// The cells from `first` on. Beyond `width`, empty ones are only padding.
Node cells_from(const TableauRow& row, std::size_t first, std::size_t width) {
  std::size_t end = row.cells.size();
  while (end > first + width && row.cells[end - 1].empty()) --end;
  Node node = array_node(row.line);
  for (std::size_t j = first; j < end; ++j) {
    node.items.push_back(bare_node(row.cells[j].empty() ? "0" : row.cells[j], row.line));
  }
  return node;
}

/// A row of weights may start with a label, or with its order as ARKODE's manual has it.
std::size_t first_weight(const TableauRow& row, Layout layout) {
  const bool has_order = layout.has_c && is_index(row.cells[0]) &&
                         cells_from(row, 0, layout.stages).items.size() > layout.stages;
  return row.has_bar || is_labelled(row) || has_order ? 1 : 0;
}

bool fits(TableauRows rows, Layout layout) {
  const std::size_t s = layout.stages;
  const auto is_stage = [&](const TableauRow& row) {
    return cells_from(row, layout.has_c ? 1 : 0, s).items.size() <= s &&
           (layout.has_c || !row.has_bar);
  };
  const auto is_weights = [&](const TableauRow& row) {
    return cells_from(row, first_weight(row, layout), s).items.size() == s;
  };
  return std::ranges::all_of(rows.first(s), is_stage) &&
         std::ranges::all_of(rows.subspan(s), is_weights);
}

/// Whether most rows, but for those of zeros, start with the sum of their other cells.
bool starts_with_sums(TableauRows rows) {
  int votes = 0;
  try {
    for (const TableauRow& row : rows) {
      if (std::ranges::all_of(row.cells, spells_zero)) continue;
      double excess = 0;
      for (std::size_t j = 0; j < row.cells.size(); ++j) {
        if (row.cells[j].empty()) continue;
        excess += (j == 0 ? -1 : 1) *
                  parse_coefficient(row.cells[j]).data().estimate.convert_to<double>();
      }
      votes += std::abs(excess) < 1e-3 ? 1 : -1;
    }
  } catch (const InputError&) {
    return false;
  }
  return votes > 0;
}

/// By the labels of the weights or by the rule above them; 0 if neither tells.
std::size_t marked_stages(TableauRows rows) {
  std::size_t s = rows.size();
  while (s > 1 && is_labelled(rows[s - 1])) --s;
  if (s < rows.size()) return s;
  const auto rule = std::find_if(rows.begin() + 1, rows.end(),
                                 [](const TableauRow& row) { return row.is_below_rule; });
  return rule != rows.end() && rows.end() - rule <= 2
             ? static_cast<std::size_t>(rule - rows.begin())
             : 0;
}

Layout find_layout(TableauRows rows, std::string_view origin) {
  if (rows.size() > max_stages + 2) {
    fail_at(origin, rows[0].line,
            fmt::format("the tableau has {} rows, beyond the limit of {} stages.", rows.size(),
                        max_stages));
  }
  const std::size_t marked = marked_stages(rows);
  if (marked > 0 && rows.size() > marked + 2) {
    fail_at(origin, rows[marked + 2].line,
            "this is a third row of weights. A tableau has b and at most one embedding.");
  }
  const bool is_set_apart =
      rows[0].has_bar || (rows.back().offsets.empty() && is_labelled(rows.back()));
  if (marked > 0 && is_set_apart) return {marked, true};
  std::vector<Layout> layouts;
  for (std::size_t weights = 1; weights <= 2 && weights < rows.size(); ++weights) {
    for (const bool has_c : {true, false}) {
      const Layout layout{rows.size() - weights, has_c};
      if ((marked == 0 || marked == layout.stages) && fits(rows, layout)) layouts.push_back(layout);
    }
  }
  if (layouts.size() == 1) return layouts[0];
  for (const Layout layout : layouts) {
    if (layout.has_c && starts_with_sums(rows.first(layout.stages))) return layout;
  }
  for (const Layout layout : layouts) {
    const auto is_full = [&](const TableauRow& row) { return row.cells.size() == layout.stages; };
    if (!layout.has_c && std::ranges::all_of(rows.first(layout.stages), is_full)) return layout;
  }
  fail_at(
      origin, rows[0].line,
      layouts.empty()
          ? "no table was found: these rows do not make a tableau, which has a row c | A for each "
            "stage, then a rule, then as many weights as stages."
          : "it is unclear whether the first column is c. Put | between c and A.");
}

/// A short row whose last cell stands under a later weight has left out zeros in its middle.
void refuse_gaps(TableauRows rows, Layout layout, std::string_view origin) {
  const TableauRow& weights = rows[layout.stages];
  for (std::size_t i = 1; i < layout.stages; ++i) {
    const std::size_t count = rows[i].cells.size() - (layout.has_c ? 1 : 0);
    const std::size_t next = first_weight(weights, layout) + count;
    if (count == 0 || count >= i || rows[i].offsets.empty() || next >= weights.offsets.size())
      continue;
    if (rows[i].offsets.back() >= weights.offsets[next]) {
      fail_at(origin, rows[i].line,
              "this row seems to leave blanks for zeros before its last entry. Write those zeros.");
    }
  }
}

struct Tableau {
  Variables arrays;
  Variables claims;
  bool is_explicit = true;
};

Tableau read_tableau(TableauRows rows, std::string_view origin) {
  const Layout layout = find_layout(rows, origin);
  refuse_gaps(rows, layout, origin);
  const std::size_t s = layout.stages;
  Tableau tableau;
  Node A = array_node(rows[0].line);
  Node c = A;
  for (const TableauRow& row : rows.first(s)) {
    c.items.push_back(bare_node(row.cells[0].empty() ? "0" : row.cells[0], row.line));
    A.items.push_back(cells_from(row, layout.has_c ? 1 : 0, s));
    const std::vector<Node>& entries = A.items.back().items;
    for (std::size_t j = A.items.size() - 1; j < entries.size(); ++j) {
      tableau.is_explicit = tableau.is_explicit && spells_zero(entries[j].text);
    }
  }
  tableau.arrays.push_back({"A", std::move(A)});
  if (layout.has_c) tableau.arrays.push_back({"c", std::move(c)});
  const bool is_reversed = rows.size() == s + 2 && slot_of(rows[s].cells[0]).key == "b_embedded" &&
                           slot_of(rows[s + 1].cells[0]).key == "b";
  for (std::size_t i = s; i < rows.size(); ++i) {
    const bool is_embedded = (i > s) != is_reversed;
    const std::size_t first = first_weight(rows[i], layout);
    const std::string& label = rows[i].cells[0];
    if (first == 1 && !is_labelled(rows[i]) && !is_index(label)) {
      fail_at(origin, rows[i].line,
              fmt::format(
                  "{} stands where the weights have their label: b, bhat, their order or nothing.",
                  quote(label)));
    }
    tableau.arrays.push_back({is_embedded ? "b_embedded" : "b", cells_from(rows[i], first, s)});
    if (first == 1 && is_index(label) && label != "0") {
      tableau.claims.push_back(
          {is_embedded ? "embedded_order" : "order", bare_node(label, rows[i].line)});
    }
  }
  return tableau;
}

}  // namespace

bool is_weights_label(std::string_view cell) {
  const std::string label = fold(cell);
  if (label.empty()) return cell.empty();
  const std::string key = slot_of(label).key;
  return ((key == "b" || key == "b_embedded") && !contains("+-(", cell.substr(0, 1))) ||
         is_among(label, "bj b1 bhatj y1 yhat1 yn1 yhatn1 weights embedded embedding");
}

void add_tableaux(const std::vector<TableauRow>& rows, std::string_view origin,
                  Variables& variables) {
  if (rows.empty()) {
    fail_at(origin, 1,
            "no table was found. The formats are JSON, a tableau as text, CSV or LaTeX, MATLAB, "
            "Python or Julia assignments, and ARKODE's output.");
  }
  std::vector<Tableau> tableaux;
  std::size_t start = 0;
  for (std::size_t i = 1; i <= rows.size(); ++i) {
    const bool follows_weights = i > start + 1 && is_labelled(rows[i - 1]);
    if (i < rows.size() && !rows[i].starts_tableau && (!follows_weights || is_labelled(rows[i])))
      continue;
    tableaux.push_back(read_tableau(TableauRows(rows).subspan(start, i - start), origin));
    if (tableaux.size() > 2 ||
        (tableaux.size() == 2 && tableaux[0].is_explicit == tableaux[1].is_explicit)) {
      fail_at(origin, rows[start].line,
              "another tableau starts here. A file holds one, or the explicit and the implicit "
              "half of a pair.");
    }
    start = i;
  }
  for (Tableau& tableau : tableaux) {
    for (Variable& array : tableau.arrays) {
      if (tableaux.size() == 2) array.name += tableau.is_explicit ? "_explicit" : "_implicit";
      variables.push_back(std::move(array));
    }
  }
  // The orders of two halves make no claim for the pair.
  if (tableaux.size() == 1)
    variables.insert(variables.end(), tableaux[0].claims.begin(), tableaux[0].claims.end());
}

}  // namespace stagecraft::detail::formats
