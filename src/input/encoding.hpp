#pragma once

#include <string>
#include <string_view>

namespace metacoex::input {

/// The text of a file in UTF-8, UTF-16 or Windows-1252, as valid UTF-8 without a byte-order mark or a lone CR.
std::string decode_text(std::string_view bytes, const std::string& file);

/// Takes one character off the front of a text that is not empty. A byte that starts no UTF-8 character is one of
/// Windows-1252.
char32_t take_character(std::string_view& text);

void append_utf8(std::string& text, char32_t character);

}  // namespace metacoex::input
