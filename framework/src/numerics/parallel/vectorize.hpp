#pragma once

/// Compiles a function for several instruction sets, and picks one when the program starts.
/// The library is built without fused multiply-add, so all of them give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define CORBEL_VECTORIZED __attribute__((target_clones("default", "avx2", "avx512f")))
#else
#define CORBEL_VECTORIZED
#endif
