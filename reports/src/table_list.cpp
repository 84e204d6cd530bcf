#include "stagecraft/reports/detail/table_list.hpp"

#include <nlohmann/json.hpp>

#include "stagecraft/reports/detail/terminal.hpp"

namespace stagecraft::detail {

std::string table_list_text(const std::vector<tables::Table>& list) {
  const auto claim = [](std::optional<int> order) { return order ? std::to_string(*order) : "-"; };
  std::vector<std::vector<std::string>> rows{
      {"name", "kind", "order", "embedded", "also known as"}};
  for (const tables::Table& table : list) {
    std::string aliases;
    for (const std::string& alias : table.aliases) {
      if (!alias.starts_with("ARKODE_")) aliases.append(aliases.empty() ? "" : ", ").append(alias);
    }
    rows.push_back({table.name, std::string(table.kind()), claim(table.order),
                    claim(table.embedded_order), aliases});
  }
  return columns(rows, rows[0].size());
}

Json table_list_json(const std::vector<tables::Table>& list) {
  const auto claim = [](std::optional<int> order) { return order ? Json(*order) : Json(); };
  Json array = Json::array();
  for (const tables::Table& table : list) {
    Json& item = array.emplace_back();
    item["name"] = table.name;
    item["kind"] = std::string(table.kind());
    item["order"] = claim(table.order);
    item["embedded_order"] = claim(table.embedded_order);
    item["source"] = table.source;
    item["aliases"] = table.aliases;
  }
  return array;
}

}  // namespace stagecraft::detail
