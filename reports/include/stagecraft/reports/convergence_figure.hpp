#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "stagecraft/testset/convergence.hpp"

namespace stagecraft::reports {

/// Error against step, with a reference slope for each proved order. The path ends in .svg, .pdf
/// or .png; the gnuplot script and its CSV file are written beside it.
void write_convergence_figure(const std::filesystem::path& path, const std::string& problem,
                              std::span<const testset::Convergence> studies);

}  // namespace stagecraft::reports
