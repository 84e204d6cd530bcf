// The options of joint regions, which `stability` and `report` share.
#pragma once

#include "command.hpp"
#include "stagecraft/reports/detail/stability.hpp"

namespace stagecraft::cli {

inline std::vector<Argument> sector_arguments(detail::StabilityRequest& request) {
  return {
      {"--alpha", &request.alphas,
       "Angles of the fast sector, in degrees (default: 10,45; with no implicit sector, "
       "10,45,60,80)",
       "A,..."},
      {"--beta", &request.betas,
       "Angles of the implicit sector, in degrees (default: 20,45,60,80,90)", "B,..."},
      {"--fast-radius", &request.fast_radius, "Bound the fast sector: |zF| <= R", "R"},
      {"--implicit-radius", &request.implicit_radius, "Bound the implicit sector: |zI| <= R", "R"}};
}

}  // namespace stagecraft::cli
