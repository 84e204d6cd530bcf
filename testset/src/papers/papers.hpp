#pragma once

#include "stagecraft/testset/reproduction.hpp"

namespace stagecraft::testset {

Reproduction reproduce_arkode();

}  // namespace stagecraft::testset
