#include "io/reading.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "corbel/files.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace corbel::detail {
namespace {

thread_local InputLog* innermost_log = nullptr;

/// The entries of a folder that a user may well mean by `name`.
std::vector<std::filesystem::path> entries_like(const std::filesystem::path& folder,
                                                const std::string& name) {
  const std::string wanted = lower_case(composed(name));
  std::vector<std::filesystem::path> found;
  std::error_code unreadable;
  for (const auto& entry :
       std::filesystem::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
    if (lower_case(composed(entry.path().filename().string())) == wanted) {
      found.push_back(entry.path().filename());
    }
  }
  return found;
}

}  // namespace

InputLog::InputLog() : outer_(std::exchange(innermost_log, this)) {}

InputLog::~InputLog() { innermost_log = outer_; }

void InputLog::record(const std::filesystem::path& file) {
  for (InputLog* log = innermost_log; log != nullptr; log = log->outer_) {
    log->files_.push_back(file);
  }
}

void InputLog::remark(const Diagnostic& note) {
  for (InputLog* log = innermost_log; log != nullptr; log = log->outer_) {
    log->notes_.push_back(note);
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

std::string unknown_format(int known) {
  return "this version of Corbel reads only format " + std::to_string(known) +
         "; the file may be from a later one";
}

}  // namespace corbel::detail

std::string corbel::read_text(const std::filesystem::path& file) {
  return detail::decode_text(detail::read_bytes(file), file.string());
}

std::filesystem::path corbel::locate_file(const std::filesystem::path& folder,
                                          std::string_view name) {
  std::string portable(name);
  std::replace(portable.begin(), portable.end(), '\\', '/');
  std::filesystem::path found = folder;
  for (const std::filesystem::path& part : std::filesystem::path(portable)) {
    if (std::error_code absent; exists(found / part, absent)) {
      found /= part;
    } else if (const auto alike = detail::entries_like(found, part); alike.size() == 1) {
      found /= alike.front();
    } else {
      return folder / portable;
    }
  }
  return found;
}
