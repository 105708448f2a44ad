#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include "io/reading.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace corbel::detail {
namespace {

using namespace std::string_view_literals;

/// With no early exit, so that it takes many bytes at a step.
bool is_all_ascii(std::string_view text) {
  return is_ascii(std::accumulate(text.begin(), text.end(), char{0}, std::bit_or<char>()));
}

/// Turns CR, CR LF and CR CR LF into LF, in place.
void unify_line_ends(std::string& text) {
  const std::size_t at = std::min(text.find('\r'), text.size());
  char* out = text.data() + at;
  for (std::string_view rest = std::string_view(text).substr(at); !rest.empty();) {
    const bool is_return = rest.front() == '\r';
    if (!is_return || !(rest.starts_with("\r\n") || rest.starts_with("\r\r\n"))) {
      *out++ = is_return ? '\n' : rest.front();
    }
    rest.remove_prefix(1);
  }
  text.resize(out - text.data());
}

/// From one encoding to UTF-8.
class Utf8Converter {
 public:
  explicit Utf8Converter(const char* encoding) {
    if (iconv_t opened = iconv_open("UTF-8", encoding);
        reinterpret_cast<std::intptr_t>(opened) != -1) {
      converter_.reset(opened);
    }
  }

  /// Nothing if `bytes` are not valid in the encoding.
  std::optional<std::string> operator()(std::string_view bytes) {
    std::string text;
    text.reserve(bytes.size());
    std::array<char, 1 << 16> buffer;
    char* in = const_cast<char*>(bytes.data());
    for (std::size_t left = bytes.size(); left > 0;) {
      char* out = buffer.data();
      std::size_t room = buffer.size();
      if (!converter_ ||
          (iconv(converter_.get(), &in, &left, &out, &room) == std::size_t(-1) && errno != E2BIG)) {
        return {};
      }
      text.append(buffer.data(), out);
    }
    return text;
  }

 private:
  std::unique_ptr<void, int (*)(iconv_t)> converter_{nullptr, iconv_close};
};

/// From the byte-order mark, or from the zero bytes that UTF-16 gives to ASCII; else null.
const char* marked_encoding(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> marks{{
      {"\xEF\xBB\xBF"sv, "UTF-8"},
      {"\xFF\xFE\0\0"sv, "UTF-32LE"},
      {"\0\0\xFE\xFF"sv, "UTF-32BE"},
      {"\xFF\xFE"sv, "UTF-16LE"},
      {"\xFE\xFF"sv, "UTF-16BE"},
  }};
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) {
      return encoding;
    }
  }
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t k = 0; k < sample; ++k) {
    zeros[k % 2] += static_cast<std::size_t>(bytes[k] == '\0');
  }
  if (std::min(zeros[0], zeros[1]) == 0 && 4 * (zeros[0] + zeros[1]) > sample) {
    return zeros[0] == 0 ? "UTF-16LE" : "UTF-16BE";
  }
  return nullptr;
}

/// The first word that has more than ASCII in it.
std::string_view accented_word(std::string_view text) {
  auto first = std::find_if_not(text.begin(), text.end(), is_ascii);
  const auto last = std::find_if_not(first, text.end(), is_letter);
  while (first != text.begin() && is_letter(first[-1])) {
    --first;
  }
  return {first, last};
}

/// Line by line, as a file that was put together from others may be UTF-8 in part.
std::string from_code_page(std::string_view bytes, const std::string& file) {
  Utf8Converter from_utf8("UTF-8");
  Utf8Converter from_windows("WINDOWS-1252");
  std::string text;
  bool remarked = false;
  for (int number = 1; !bytes.empty(); ++number) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size()) + 1);
    bytes.remove_prefix(line.size());
    if (is_all_ascii(line) || from_utf8(line)) {
      text += line;
      continue;
    }
    const auto guessed = from_windows(line);
    if (!guessed) {
      throw InputError({file, number},
                       "this line is neither UTF-8 nor Windows-1252; save the file as UTF-8");
    }
    if (!std::exchange(remarked, true)) {
      InputLog::remark({{file, number},
                        "read as Windows-1252, which gives " + in_quotes(accented_word(*guessed)) +
                            "; if that is wrong, save the file as UTF-8"});
    }
    text += *guessed;
  }
  return text;
}

std::optional<std::string> detect_and_convert(std::string bytes, const std::string& file) {
  if (const char* encoding = marked_encoding(bytes)) {
    return Utf8Converter(encoding)(bytes);
  }
  if (is_all_ascii(bytes) || Utf8Converter("UTF-8")(bytes)) {
    return bytes;
  }
  return from_code_page(bytes, file);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& file) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(Location{file}, "this is a workbook or an archive; save it as text or CSV");
  }
  auto converted = detect_and_convert(std::move(bytes), file);
  if (!converted) {
    throw InputError(Location{file}, "the file is not text in UTF-8, UTF-16 or Windows-1252");
  }
  std::string& text = *converted;
  unify_line_ends(text);
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> plain_forms{{
      {"\uFEFF", ""},
      {"\u200B", ""},
      {"\u2212", "-"},
      {"\u00A0", " "},
      {"\u202F", " "},
  }};
  for (const auto& [from, to] : plain_forms) {
    replace_all(text, from, to);
  }
  // Old editors end a file with Ctrl-Z, and pad it with zeros.
  text.erase(text.find_last_not_of("\x1A\0"sv) + 1);
  if (const auto zero = text.find('\0'); zero != std::string::npos) {
    const auto line = 1 + std::count(text.data(), text.data() + zero, '\n');
    throw InputError({file, static_cast<int>(line)}, "the file is not text: it has a zero byte");
  }
  return is_all_ascii(text) ? std::move(text) : composed(text);
}

}  // namespace corbel::detail
