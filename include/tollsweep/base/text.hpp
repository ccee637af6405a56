// Small operations on UTF-8 text.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tollsweep {

std::string_view trim(std::string_view text);

// Lower-cases ASCII letters only.
std::string lower_case(std::string_view text);

// Keeps empty pieces.
std::vector<std::string_view> split(std::string_view text, char separator);

// Splits at runs of any of `separators`, so no piece is empty.
std::vector<std::string_view> split_words(std::string_view text, std::string_view separators);

// The whole of `text` as a number with a decimal point. `inf` is a number and `nan` is not.
std::optional<double> parse_number(std::string_view text);

// "1 link", "2 links". `noun` takes a regular plural.
std::string counted(long long count, std::string_view noun);

// The first few items, separated by commas, then "and N more".
std::string list_some(const std::vector<std::string>& items, int most = 8);

// With a space between, where neither is empty.
inline void append_sentence(std::string_view sentence, std::string& text) {
  if (!text.empty() && !sentence.empty()) text += ' ';
  text += sentence;
}

// Users' text for a message: cut to about `width` bytes, with control characters replaced.
std::string printable(std::string_view text, std::size_t width = 60);

// The candidate with the least edit distance from `word`. `candidates` is not empty.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace tollsweep
