// Reading and writing whole files. Failures throw InputError.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace stagecraft::detail {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 with any line ends. Messages call it
/// `origin`.
std::string decode_text(std::string_view bytes, std::string_view origin);

/// The decoded text of a file of at most max_file_bytes. "-" is standard input.
std::string read_text_file(const std::filesystem::path& path);

/// Writes under a temporary name and then renames, so that a failure leaves the old file whole.
void write_file(const std::filesystem::path& path, std::string_view contents);

}  // namespace stagecraft::detail
