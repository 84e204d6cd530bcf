#include "stagecraft/reports/detail/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "stagecraft/reports/detail/terminal.hpp"

namespace stagecraft::detail {
namespace {

using ordercheck::Conditions;
using ordercheck::Equation;

std::string conditions_to_read(const Conditions& conditions) {
  std::string text = printable(conditions.title) + '\n';
  if (!conditions.unknowns.empty()) {
    text += printable(fmt::format("Unknowns: {}", fmt::join(conditions.unknowns, ", "))) + '\n';
  }
  if (!conditions.nonzero.empty()) {
    text += printable(fmt::format("Not zero: {}", fmt::join(conditions.nonzero, ", "))) + '\n';
  }
  if (conditions.equations.empty()) return text + "\nNone: they all hold.\n";
  std::vector<std::vector<std::string>> rows{{"order", "tree", "condition"}};
  for (const Equation& equation : conditions.equations) {
    rows.push_back(
        {equation.order == 0 ? "" : std::to_string(equation.order), equation.label,
         equation.left + " = " + equation.right + (equation.impossible ? "  (cannot hold)" : "")});
  }
  return text + '\n' + columns(rows, 3);
}

std::string conditions_in_latex(const Conditions& conditions) {
  std::vector<std::string> lines;
  lines.reserve(conditions.equations.size());
  for (const Equation& equation : conditions.equations) {
    lines.push_back(fmt::format("  % {}\n  & {} = {}", printable(equation.label), equation.left,
                                equation.right));
  }
  for (const std::string& denominator : conditions.nonzero)
    lines.push_back("  & " + denominator + " \\neq 0");
  const std::string title = "% " + printable(conditions.title) + '\n';
  if (lines.empty()) return title + "% None: they all hold.\n";
  return fmt::format("{}{{\\allowdisplaybreaks\n\\begin{{align*}}\n{}\n\\end{{align*}}}}\n", title,
                     fmt::join(lines, " \\\\\n"));
}

std::string conditions_in_sympy(const Conditions& conditions) {
  // Python reads an encoding from a comment in its first two lines, so the user's title comes
  // later.
  std::string text = fmt::format("from sympy import Add, Rational, Symbol, sqrt\n\n# {}\n",
                                 printable(conditions.title));
  for (const std::string& name : conditions.unknowns)
    text += fmt::format("{0} = Symbol(\"{0}\")\n", name);
  text += fmt::format(
      "unknowns = [{}]\nnonzero = [{}]\n\n# Each of these must be zero.\nconditions = [\n",
      fmt::join(conditions.unknowns, ", "), fmt::join(conditions.nonzero, ", "));
  for (const Equation& equation : conditions.equations) {
    const std::string& right = equation.right;
    const std::string less_right = right == "0"             ? ""
                                   : right.starts_with('-') ? " + " + right.substr(1)
                                                            : " - " + right;
    text += fmt::format("    {}{},  # {}\n", equation.impossible ? "Rational(0)" : equation.left,
                        less_right, printable(equation.label));
  }
  return text + "]\n";
}

}  // namespace

std::string conditions_text(const Conditions& conditions) {
  if (conditions.language == ordercheck::Language::latex) return conditions_in_latex(conditions);
  if (conditions.language == ordercheck::Language::sympy) return conditions_in_sympy(conditions);
  return conditions_to_read(conditions);
}

Json conditions_json(const Conditions& conditions) {
  Json json;
  json["unknowns"] = conditions.unknowns;
  json["nonzero"] = conditions.nonzero;
  json["conditions"] = Json::array();
  for (const Equation& equation : conditions.equations) {
    Json& item = json["conditions"].emplace_back();
    item["order"] = equation.order;
    item["tree"] = equation.label;
    item["left"] = equation.left;
    item["right"] = equation.right;
    item["impossible"] = equation.impossible;
  }
  return json;
}

}  // namespace stagecraft::detail
