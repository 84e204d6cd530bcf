#pragma once

#include <string>
#include <vector>

#include "stagecraft/reports/detail/json.hpp"
#include "stagecraft/tables/table.hpp"

namespace stagecraft::detail {

std::string table_list_text(const std::vector<tables::Table>& list);
Json table_list_json(const std::vector<tables::Table>& list);

}  // namespace stagecraft::detail
