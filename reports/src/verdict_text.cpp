#include <fmt/format.h>

#include <algorithm>

#include "stagecraft/reports/detail/terminal.hpp"
#include "stagecraft/reports/detail/verdict.hpp"

namespace stagecraft::detail {
namespace {

using ordercheck::Accuracy;
using ordercheck::Verdict;

std::string order_phrase(const Accuracy& accuracy) {
  std::string text = std::to_string(accuracy.order);
  if (accuracy.nonautonomous_order.value_or(accuracy.order) < accuracy.order) {
    text += fmt::format(" ({} on non-autonomous problems)", *accuracy.nonautonomous_order);
  }
  if (!accuracy.claimed_order) return text;
  if (!accuracy.claim_holds())
    return text + fmt::format(", not the claimed {}", *accuracy.claimed_order);
  if (accuracy.order == *accuracy.claimed_order) return text + ", as claimed";
  return text + fmt::format(", above the claimed {}", *accuracy.claimed_order);
}

std::string residual_phrase(const Accuracy& accuracy) {
  if (accuracy.conditions == 0) return "-";
  if (accuracy.exact) return "exactly 0";
  return accuracy.max_residual < 1e-300 ? "< 1e-300" : fmt::format("{:.1e}", accuracy.max_residual);
}

std::string order_or_dash(const std::optional<int>& order) {
  return order ? std::to_string(*order) : "-";
}

std::string indented_block(const std::string& lines) {
  std::string text;
  for (const char c : lines) {
    if (text.empty() || text.back() == '\n') text += "  ";
    text += c;
  }
  return text;
}

std::string failing_block(const Accuracy& accuracy, std::string_view whose, std::size_t most) {
  const TextRows rows = failing_rows(accuracy, most);
  const std::size_t shown = rows.size() - 1;
  const std::string which = shown < accuracy.failing_count
                                ? fmt::format(", these {} by the most (--failing lists all)", shown)
                                : "";
  return fmt::format("\nWhy the {} is not of order {}: {} condition{}{}.\n{}", whose,
                     accuracy.order + 1, accuracy.failing_count,
                     accuracy.failing_count == 1 ? " fails" : "s fail", which,
                     indented_block(columns(rows, 2)));
}

std::string remarks_block(const Verdict& verdict) {
  std::string text;
  for (const std::string& warning : verdict.warnings)
    text += "Warning: " + printable(warning) + '\n';
  for (const std::string& note : verdict.notes) text += "Note: " + printable(note) + '\n';
  return text.empty() ? text : '\n' + text;
}

}  // namespace

std::string verdict_headline(const Verdict& verdict) {
  std::string text = "Order " + order_phrase(verdict.method);
  if (verdict.embedding) text += "; embedded order " + order_phrase(*verdict.embedding);
  return text + '.';
}

TextRows order_rows(const Verdict& verdict) {
  TextRows rows{{"", "order", "conditions", "largest residual", "error norm", "largest term"}};
  const auto add = [&](const char* name, const Accuracy& accuracy) {
    rows.push_back({name, std::to_string(accuracy.order), std::to_string(accuracy.conditions),
                    residual_phrase(accuracy), fmt::format("{:.6e}", accuracy.error_norm),
                    fmt::format("{:.3e}", accuracy.error_max_norm)});
  };
  add("method", verdict.method);
  if (verdict.embedding) add("embedding", *verdict.embedding);
  return rows;
}

TextRows part_rows(const Verdict& verdict) {
  if (verdict.parts.empty()) return {};
  TextRows rows{{"", "order", "embedded", "stage order", "error norm"}};
  if (verdict.parts.front().ssp_coefficient) rows[0].emplace_back("SSP coefficient");
  for (const ordercheck::PartAccuracy& part : verdict.parts) {
    rows.push_back({fmt::format("{} alone", fmt::join(part.parts, " + ")),
                    std::to_string(part.order), order_or_dash(part.embedded_order),
                    std::to_string(part.stage_order), fmt::format("{:.6e}", part.error_norm)});
    if (part.ssp_coefficient) rows.back().push_back(fmt::format("{:.6g}", *part.ssp_coefficient));
  }
  return rows;
}

TextRows property_rows(const Verdict& verdict) {
  const ordercheck::Properties& is = verdict.properties;
  const auto answer = [](bool yes) { return yes ? "yes" : "no"; };
  TextRows rows{{"stages", fmt::format("{}, {}", is.stages, is.structure)},
                {"row sums match c", answer(is.row_sums_match)},
                {"stage order", std::to_string(is.stage_order)},
                {"stiffly accurate", answer(is.stiffly_accurate)},
                {"first same as last", answer(is.first_same_as_last)}};
  if (is.solve_decoupled) rows.push_back({"solve-decoupled", answer(*is.solve_decoupled)});
  if (is.ssp_coefficient)
    rows.push_back({"SSP coefficient", fmt::format("{:.6g}", *is.ssp_coefficient)});
  rows.push_back({"largest coefficient", fmt::format("{:.6g}", is.max_coefficient)});
  if (verdict.mis_residual) {
    rows.push_back({"MIS third-order residual", fmt::format("{:.6g}", *verdict.mis_residual)});
  }
  return rows;
}

TextRows failing_rows(const Accuracy& accuracy, std::size_t most) {
  TextRows rows{{"tree", "condition", "residual"}};
  for (const ordercheck::FailingCondition& failing : accuracy.failing) {
    if (rows.size() > most) break;
    rows.push_back({failing.tree, failing.formula, fmt::format("{:.3e}", failing.residual)});
  }
  return rows;
}

std::string suspect_text(const ordercheck::Suspect& suspect) {
  std::string text = suspect.entry;
  for (const std::string& repeat : suspect.repeats) text += " = " + repeat;
  text += fmt::format(" = {} should be {}", suspect.given, suspect.text);
  return suspect.cause.empty() ? text : fmt::format("{} ({})", text, suspect.cause);
}

std::string verdict_text(const Verdict& verdict, bool every_failing) {
  const bool has_claims =
      verdict.method.claimed_order || (verdict.embedding && verdict.embedding->claimed_order);
  std::string text = fmt::format("{} ({}): {}{}\n", printable(verdict.name), verdict.kind,
                                 !has_claims             ? ""
                                 : verdict.claims_hold() ? "PASS. "
                                                         : "FAIL. ",
                                 verdict_headline(verdict));
  if (!verdict.suspects.empty()) {
    text += verdict.suspects.size() == 1 ? "\nOne change would mend it:\n"
                                         : "\nAny one of these would mend it, likeliest first:\n";
    for (const auto& suspect : verdict.suspects)
      text += "  " + printable(suspect_text(suspect)) + '\n';
  }
  text += remarks_block(verdict);
  for (const TextRows& rows : {order_rows(verdict), part_rows(verdict)}) {
    if (!rows.empty()) text += '\n' + indented_block(columns(rows));
  }
  text += '\n' + indented_block(columns(property_rows(verdict), 2));

  const auto most = [&](const Accuracy& accuracy) -> std::size_t {
    return every_failing ? accuracy.failing.size() : accuracy.claim_holds() ? 4 : 10;
  };
  text += failing_block(verdict.method, "method", most(verdict.method));
  if (verdict.embedding && (every_failing || !verdict.embedding->claim_holds())) {
    text += failing_block(*verdict.embedding, "embedding", most(*verdict.embedding));
  }
  return text;
}

std::string verdicts_text(std::span<const Verdict> verdicts) {
  TextRows rows{{"name", "kind", "order", "embedded", "largest residual", "error norm", "claims"}};
  std::string warnings;
  for (const Verdict& verdict : verdicts) {
    rows.push_back({verdict.name, verdict.kind, std::to_string(verdict.method.order),
                    verdict.embedding ? std::to_string(verdict.embedding->order) : "-",
                    residual_phrase(verdict.method),
                    fmt::format("{:.3e}", verdict.method.error_norm),
                    verdict.claims_hold() ? "hold" : "FAIL"});
    for (const std::string& warning : verdict.warnings) {
      warnings += printable(fmt::format("Warning: {}: {}", verdict.name, warning)) + '\n';
    }
  }
  return fmt::format("{}\n{}The claims of {} of {} tables hold.\n", columns(rows, 2), warnings,
                     std::ranges::count_if(verdicts, &Verdict::claims_hold), verdicts.size());
}

}  // namespace stagecraft::detail
