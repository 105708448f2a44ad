#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

#include "corbel/errors.hpp"
#include "corbel/files.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

using namespace std::string_view_literals;

thread_local InputLog* innermost_log = nullptr;

/// Nothing if `bytes` are not valid in that encoding.
std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return {};
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text;
  std::array<char, 1 << 16> buffer;
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    if (iconv(converter, &in, &left, &out, &room) == std::size_t(-1) && errno != E2BIG) {
      return {};
    }
    text.append(buffer.data(), out);
  }
  return text;
}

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

std::optional<std::string> detect_and_convert(std::string bytes, const std::string& file) {
  if (const char* encoding = marked_encoding(bytes)) {
    return to_utf8(bytes, encoding);
  }
  if (std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; })) {
    return bytes;
  }
  if (auto text = to_utf8(bytes, "UTF-8")) {
    return text;
  }
  InputLog::remark({{file}, "read as Windows-1252; if letters come out wrong, save it as UTF-8"});
  return to_utf8(bytes, "WINDOWS-1252");
}

}  // namespace

InputLog::InputLog() : outer_(std::exchange(innermost_log, this)) {}

InputLog::~InputLog() { innermost_log = outer_; }

void InputLog::record(const std::filesystem::path& file) {
  for (InputLog* log = innermost_log; log != nullptr; log = log->outer_) {
    log->files_.push_back(file);
  }
}

void InputLog::remark(Diagnostic note) {
  if (innermost_log != nullptr) {
    innermost_log->notes_.push_back(std::move(note));
  }
}

std::string read_bytes(const std::filesystem::path& file, std::size_t limit) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(Location{file.string()}, cause);
  };
  const auto check_size = [&](std::uintmax_t size) {
    if (size > limit) {
      refuse("the file is larger than the limit of " + std::to_string(limit / mebibyte) + " MiB");
    }
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rbe"),
                                                               std::fclose);
  std::string bytes;
  if (stream) {
    std::error_code has_no_size;
    if (const auto size = std::filesystem::file_size(file, has_no_size); !has_no_size) {
      check_size(size);
      bytes.reserve(size);
    }
    std::array<char, 1 << 16> buffer;
    while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream.get())) {
      check_size(bytes.size() + count);
      bytes.append(buffer.data(), count);
    }
  }
  if (!stream || std::ferror(stream.get()) != 0) {
    refuse("cannot read the file: " + std::generic_category().message(errno));
  }
  InputLog::record(file);
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& file) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(Location{file}, "this is a workbook or an archive; save it as text or CSV");
  }
  auto converted = detect_and_convert(std::move(bytes), file);
  if (!converted) {
    throw InputError(Location{file}, "the file is not text in UTF-8, UTF-16 or Windows-1252");
  }
  std::string& text = *converted;
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> plain_forms{{
      {"\r\r\n", "\n"},
      {"\r\n", "\n"},
      {"\r", "\n"},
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
  return std::move(text);
}

}  // namespace corbel::detail

std::string corbel::read_text(const std::filesystem::path& file) {
  return detail::decode_text(detail::read_bytes(file), file.string());
}
