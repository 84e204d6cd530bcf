#pragma once

#include <optional>

#include "function/ratio.hpp"
#include "stagecraft/tables/detail/surd.hpp"
#include "variables.hpp"

namespace stagecraft::detail {
inline namespace dahlquist {

/// R in lowest terms, with both constant terms 1. Nothing if an entry has no exact value, or if
/// the table is so large that the arithmetic would take more than seconds.
std::optional<Ratio<Surd>> exact_ratio(const tables::Table& table, SelectedStage selected);

}  // namespace dahlquist
}  // namespace stagecraft::detail
