#include "study/log_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>

#include "corbel/errors.hpp"

namespace corbel::detail {
namespace {

/// A killed writer keeps its lock until it has ended, and `mpirun` may return before that. So this
/// waits a little. Sets errno if it fails.
bool take_lock(int descriptor) {
  using namespace std::chrono_literals;
  const auto deadline = std::chrono::steady_clock::now() + 2s;
  while (::flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK || std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

}  // namespace

LogFile::LogFile(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail("open", errno);
  }
  const off_t size = take_lock(descriptor_) ? ::lseek(descriptor_, 0, SEEK_END) : -1;
  if (size < 0) {
    const int error = errno;
    ::close(descriptor_);
    if (error == EWOULDBLOCK) {
      throw InputError({path_.string()}, "another study is writing to this folder right now");
    }
    fail("lock", error);
  }
  size_ = size;
}

LogFile::~LogFile() { ::close(descriptor_); }

std::string LogFile::read(Extent extent) const {
  std::string bytes(extent.end - extent.begin, '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::pread(descriptor_, bytes.data() + done, bytes.size() - done,
                                  static_cast<off_t>(extent.begin + done));
    if (count > 0) {
      done += count;
    } else if (count == 0 || errno != EINTR) {
      fail("read", count == 0 ? EIO : errno);
    }
  }
  return bytes;
}

void LogFile::for_each_line(
    Extent extent, const std::function<void(std::string_view, std::uint64_t)>& visit) const {
  constexpr std::uint64_t block_size = 1 << 20;
  while (extent.begin < extent.end) {
    const std::string block = read({extent.begin, std::min(extent.end, extent.begin + block_size)});
    std::size_t begin = 0;
    for (std::size_t end = 0; (end = block.find('\n', begin)) != std::string::npos;
         begin = end + 1) {
      visit(std::string_view(block).substr(begin, end - begin), extent.begin + begin);
    }
    extent.begin += begin == 0 ? block.size() : begin;
  }
}

void LogFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      size_ += count;
      bytes.remove_prefix(count);
    } else if (errno != EINTR) {
      fail("write", errno);
    }
  }
}

void LogFile::sync() const {
  if (::fsync(descriptor_) != 0) {
    fail("write", errno);
  }
}

void LogFile::fail(std::string_view action, int error) const {
  throw InputError({path_.string()},
                   fmt::format("cannot {} the file: {}; the cases stored so far are kept", action,
                               std::generic_category().message(error)));
}

}  // namespace corbel::detail
