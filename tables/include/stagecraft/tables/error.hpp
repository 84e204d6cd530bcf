#pragma once

#include <stdexcept>

namespace stagecraft {

/// Bad input or misuse. The message says what is wrong, where, and how to mend it.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace stagecraft
