// ARKODE prints "name = numbers", and a matrix as "name =" with its rows below. So does MATLAB.
#include <algorithm>

#include "import/import.hpp"
#include "stagecraft/tables/detail/text.hpp"
#include "syntax/characters.hpp"

namespace stagecraft::detail::formats {
namespace {

bool starts_with_number(std::string_view text) {
  text = trim(text);
  return !text.empty() &&
         (is_digit(text[0]) || contains("+-.", text.substr(0, 1)) || text.starts_with("−"));
}

Node row_of_numbers(std::string_view text, int line) {
  Node row = array_node(line);
  for (const std::string_view cell : split_at_blanks(text))
    row.items.push_back(bare_node(std::string(cell), line));
  return row;
}

bool is_all_zero(Node node) {
  bool is_zero = true;
  for_each_leaf(node, [&](const Node& leaf) { is_zero = is_zero && spells_zero(leaf.text); });
  return is_zero;
}

/// Everything that is printed, under its printed name. An ARK pair has a title above each half.
Variables printed_variables(std::string_view text) {
  Variables variables;
  std::string half;
  bool takes_rows = false;
  for (const auto& [line, number] : lines_of(text)) {
    const std::size_t mark = line.find('=');
    if (takes_rows && mark == std::string_view::npos && starts_with_number(line)) {
      variables.back().value.items.push_back(row_of_numbers(line, number));
      continue;
    }
    const std::string name = fold(line.substr(0, mark));
    takes_rows = false;
    if (name.ends_with("plicitbutchertable")) half = name.substr(0, 8);
    if (mark == std::string_view::npos || contains("#%", trim(line).substr(0, 1))) continue;
    takes_rows = trim(line.substr(mark + 1)).empty();
    variables.push_back({name + half, row_of_numbers(line.substr(mark + 1), number)});
  }
  return variables;
}

/// From version 7.2 a coupling matrix has one more row, for the embedding: zero if there is none.
void split_embedding(Variables& variables, std::size_t stages, bool is_embedded) {
  Variables rows;
  for (Variable& matrix : variables) {
    const Slot slot = slot_of(matrix.name);
    std::vector<Node>& items = matrix.value.items;
    if (slot.indices.empty() || items.size() != stages + 1) continue;
    if (is_embedded || !is_all_zero(items.back()))
      rows.push_back({slot.key + "_embedded", items.back(), slot.indices});
    items.pop_back();
  }
  variables.insert(variables.end(), rows.begin(), rows.end());
}

/// ARKODE counts stages from 0.
Node from_one(Node group) {
  for (Node& stage : group.items) {
    if (is_index(stage.text)) stage.text = std::to_string(std::stoi(stage.text) + 1);
  }
  return group;
}

}  // namespace

bool is_arkode_output(std::string_view text) {
  const std::vector<Line> lines = lines_of(text);
  for (std::size_t k = 1; k < lines.size(); ++k) {
    const std::string_view above = trim(lines[k - 1].text);
    if (above.ends_with('=') && is_among(fold(above), "a w0 g0") &&
        starts_with_number(lines[k].text))
      return true;
  }
  return false;
}

Variables read_arkode_output(std::string_view text) {
  Variables variables;
  Node groups = array_node(1);
  std::size_t stages = 0;
  bool is_embedded = false;
  bool is_restarted = false;
  for (Variable& printed : printed_variables(text)) {
    const std::string& name = printed.name;
    const Node first = printed.value.items.empty() ? Node{} : printed.value.items[0];
    if (name == "methodorderq") {
      variables.push_back({"order", first});
    } else if (name == "embeddingorderp") {
      is_embedded = first.text != "0";
      if (is_embedded) variables.push_back({"embedded_order", first});
    } else if (name == "type") {
      is_restarted = first.text == "MRISR";
      if (is_restarted) variables.push_back({"kind", bare_node("mri-sr", first.line)});
    } else if (name.starts_with("group")) {
      if (!printed.value.items.empty()) groups.items.push_back(from_one(printed.value));
    } else if (!is_among(name, "nmat stages ngroup") && !name.starts_with("arkstepbutchertables")) {
      // MRI-SR has one Γ, but ARKODE stores as many as there are Ω.
      if (is_restarted && name[0] == 'g' && name != "g0" && is_all_zero(printed.value)) continue;
      if (name == "c") stages = printed.value.items.size();
      variables.push_back(std::move(printed));
    }
  }
  split_embedding(variables, stages, is_embedded);
  if (!groups.items.empty()) variables.push_back({"groups", groups});
  return variables;
}

}  // namespace stagecraft::detail::formats
