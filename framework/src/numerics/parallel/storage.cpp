#include "numerics/parallel/storage.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#include <span>

#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {
namespace {

/// Has the system supply the pages of this memory now, on all threads. Its content stays as it is.
void map_pages([[maybe_unused]] std::span<double> memory) {
#ifdef MADV_POPULATE_WRITE
  static const auto page = static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  void* first = memory.data();
  std::size_t size = memory.size_bytes();
  if (std::align(page, page, first, size) == nullptr) {
    return;
  }
  // Huge pages take fewer faults, and fewer misses of the address cache.
  constexpr std::size_t huge_page = 2 << 20;
  const bool is_huge = size >= 2 * huge_page;
  if (is_huge) {
    ::madvise(first, size / page * page, MADV_HUGEPAGE);
  }
  for_each_chunk(size / page, is_huge ? 2 * huge_page / page : 32,
                 [&](std::size_t begin, std::size_t end) {
                   // Linux before 5.14 refuses, and then supplies each page at its first touch.
                   ::madvise(static_cast<std::byte*>(first) + begin * page, (end - begin) * page,
                             MADV_POPULATE_WRITE);
                 });
#endif
}

}  // namespace

void resize_in_parallel(std::vector<double>& values, std::size_t size) {
  constexpr std::size_t long_array = 1 << 15;
  if (size > long_array && size > values.capacity() && values.empty()) {
    values.reserve(size);
    map_pages({values.data(), size});
  }
  values.resize(size);
}

}  // namespace corbel::detail
