#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "stagecraft/design/design.hpp"

namespace stagecraft::design {

namespace designing = detail::designing;

using testing::HasSubstr;

inline Specification example(const std::string& name) {
  return load(std::string(STAGECRAFT_SPECIFICATIONS "/") + name + ".json");
}

template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no refusal";
}

}  // namespace stagecraft::design
