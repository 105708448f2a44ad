#include "parallel/storage.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>

#include "parallel/chunks.hpp"

namespace corbel::detail {

void map_pages([[maybe_unused]] std::span<std::byte> memory) {
#ifdef MADV_POPULATE_WRITE
  static const auto page = static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  void* first = memory.data();
  std::size_t size = memory.size();
  if (std::align(page, page, first, size) == nullptr) {
    return;
  }
  for_each_chunk(size / page, 32, [&](std::size_t begin, std::size_t end) {
    // Linux before 5.14 refuses, and then supplies each page at its first touch.
    ::madvise(static_cast<std::byte*>(first) + begin * page, (end - begin) * page,
              MADV_POPULATE_WRITE);
  });
#endif
}

}  // namespace corbel::detail
