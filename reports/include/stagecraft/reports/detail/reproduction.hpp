#pragma once

#include "stagecraft/reports/detail/json.hpp"
#include "stagecraft/reports/detail/plot.hpp"
#include "stagecraft/testset/reproduction.hpp"

namespace stagecraft::detail {

Json reproduction_json(const testset::Reproduction& paper);
std::string reproduction_text(const testset::Reproduction& paper);

/// Error against evaluations, with a panel for each member and a colour for each group.
Figure reproduction_figure(const testset::Reproduction& paper);

}  // namespace stagecraft::detail
