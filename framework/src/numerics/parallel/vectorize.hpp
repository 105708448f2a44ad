#pragma once

/// Compiles a function for several instruction sets, and picks one when the program starts.
/// The library is built without fused multiply-add, so all of them give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define CORBEL_VECTORIZED __attribute__((target_clones("default", "avx2", "avx512f")))
#else
#define CORBEL_VECTORIZED
#endif

/// Compiles a function for registers of eight numbers. It is called only if `has_wide_vectors()`.
#ifdef __x86_64__
#define CORBEL_WIDE_VECTORS __attribute__((target("avx512f")))
#else
#define CORBEL_WIDE_VECTORS
#endif

namespace corbel::detail {

inline bool has_wide_vectors() {
#ifdef __x86_64__
  return __builtin_cpu_supports("avx512f");
#else
  return false;
#endif
}

}  // namespace corbel::detail
