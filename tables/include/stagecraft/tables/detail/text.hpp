// Small tools for reading people's text and for answering it.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace stagecraft::detail {

/// Without blanks at either end, typeset ones included.
std::string_view trim(std::string_view text);

/// The two sides of NAME=VALUE, trimmed. Throws InputError for any other text.
std::pair<std::string, std::string> split_setting(std::string_view setting);

/// The bytes of the blank that the text starts with, typeset ones included; 0 if there is none.
std::size_t blank_length(std::string_view text);

/// Lower case, without blanks and ASCII punctuation: the form in which names and keys are compared.
std::string fold(std::string_view text);

/// Safe for a terminal: control characters and broken UTF-8 become \xNN.
std::string printable(std::string_view text);

/// Printable, cut short if long, and in double quotes: for messages.
std::string quote(std::string_view text);

/// Up to three candidates that the word may be a slip for, nearest first.
std::vector<std::string> near_names(std::string_view word,
                                    const std::vector<std::string>& candidates);

/// " Did you mean A or B?", or nothing if no candidate is near.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace stagecraft::detail
