#include "tollsweep/input/tables/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

using namespace std::string_view_literals;

// Nothing where the bytes are not valid in `encoding`, or no such encoding is known.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size() + 4, '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv(converter, nullptr, nullptr, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

// The encoding that a byte-order mark, or the zero bytes of ASCII characters, give away.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t sampled = std::min<std::size_t>(bytes.size(), 512);
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < sampled; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > sampled / 4 && zeros[0] < sampled / 16 + 1) return "UTF-16LE";
  if (zeros[0] > sampled / 4 && zeros[1] < sampled / 16 + 1) return "UTF-16BE";
  return nullptr;
}

std::string tidy(std::string_view text) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  while (text.starts_with(kMark)) text.remove_prefix(kMark.size());
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string result;
  result.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r') {
      const std::size_t next = std::min(text.find_first_not_of('\r', i), text.size());
      if (next == text.size() || text[next] != '\n') result.append(next - i, '\n');
      i = next - 1;
    } else if (text[i] == '\xC2' && text.substr(i).starts_with("\u00A0")) {
      result += ' ';
      i += 1;
    } else if (text[i] == '\xE2' && text.substr(i).starts_with("\u202F")) {
      result += ' ';
      i += 2;
    } else {
      result += text[i];
    }
  }
  return result;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError("{}: this is a folder, and a file is needed", path.string());
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("{}: cannot be read: {}", path.string(), std::strerror(errno));
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return std::move(bytes).str();
}

bool begins_with(const std::filesystem::path& path, std::string_view signature) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(signature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == signature;
}

TextFile decode_text(const std::string& name, std::string_view bytes, const std::string& code_page,
                     Findings& findings) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\x1F\x8B")) {
    throw InputError("{}: this is a workbook or a compressed file; save it as plain text", name);
  }
  std::optional<std::string> text;
  if (const char* wide = wide_encoding(bytes)) {
    text = to_utf8(bytes, wide);
    if (!text) throw InputError("{}: starts as {} but is damaged or cut short", name, wide);
  } else if (std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0; })) {
    text = bytes;
  } else if (text = to_utf8(bytes, "UTF-8"); !text) {
    text = to_utf8(bytes, code_page.empty() ? "CP1252" : code_page.c_str());
    if (!text && code_page.empty()) text = to_utf8(bytes, "ISO-8859-1");
    if (!text) throw InputError("{}: cannot be read in encoding '{}'", name, printable(code_page));
    if (code_page.empty()) {
      findings.warnings.push_back(name +
                                  ": not UTF-8, so read as Windows-1252; if names look "
                                  "wrong, save it as UTF-8 or set network.encoding");
    }
  }
  if (text->find('\0') != std::string::npos) throw InputError("{}: this is not a text file", name);
  TextFile file{name, tidy(*text)};
  if (trim(file.text).empty()) throw InputError("{}: the file is empty", name);
  return file;
}

}  // namespace tollsweep
