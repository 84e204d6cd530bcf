// A table from the command line, with the values and the claims that the command line gives it.
#pragma once

#include "table_arguments.hpp"

namespace stagecraft::cli {

struct ClaimedTable {
  std::string name;
  std::vector<std::string> set;
  std::optional<int> order;
  std::optional<int> embedded_order;

  Argument order_option() {
    return {"--order", &order, "The order to claim, in place of the file's", "P"};
  }
  Argument embedded_order_option() {
    return {"--embedded-order", &embedded_order, "The same for the embedding", "P"};
  }

  tables::Table load(bool as_mis = false) const {
    if (order.value_or(0) < 0 || embedded_order.value_or(0) < 0)
      throw InputError("An order cannot be negative.");
    tables::Table table = tables::load(name, load_options(set));
    if (as_mis) table = tables::as_mis(table);
    if (order) table.order = order;
    if (embedded_order) table.embedded_order = embedded_order;
    return table;
  }
};

}  // namespace stagecraft::cli
