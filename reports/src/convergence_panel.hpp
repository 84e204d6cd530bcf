#pragma once

#include <span>

#include "stagecraft/reports/detail/plot.hpp"
#include "stagecraft/testset/convergence.hpp"

namespace stagecraft::detail {

Panel convergence_panel(const std::string& problem, std::span<const testset::Convergence> studies);

}  // namespace stagecraft::detail
