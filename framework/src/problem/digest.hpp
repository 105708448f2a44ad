#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

namespace corbel::detail {

/// A 64-bit FNV-1a hash of numbers, enumerations, strings and lists of these. It is the same on
/// every machine, and shows a change by accident, not one by design.
class Digest {
 public:
  template <class... Parts>
  void add(const Parts&... parts) {
    (add_one(parts), ...);
  }

  [[nodiscard]] std::uint64_t value() const { return hash_; }

 private:
  template <class Part>
  void add_one(const Part& part) {
    if constexpr (std::is_same_v<Part, double>) {
      add_bytes(std::bit_cast<std::uint64_t>(part), 8);
    } else if constexpr (std::is_scalar_v<Part>) {
      add_bytes(static_cast<std::uint64_t>(part), std::is_same_v<Part, char> ? 1 : 8);
    } else {
      add_one(part.size());
      for (const auto& item : part) {
        add_one(item);
      }
    }
  }

  void add_bytes(std::uint64_t bytes, int count) {
    for (; count > 0; --count, bytes >>= 8) {
      hash_ = (hash_ ^ (bytes & 0xff)) * 0x100000001b3;
    }
  }

  std::uint64_t hash_ = 0xcbf29ce484222325;
};

}  // namespace corbel::detail
