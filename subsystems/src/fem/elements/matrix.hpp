#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "fem/elements/dual.hpp"

namespace corbel::subsystems::fem {

/// A small dense matrix of double or Dual, row by row, which starts as zero. Kernels use it in
/// place of Eigen's, which takes many times as long to compile for a second scalar.
template <class T, int Rows, int Columns>
struct Matrix {
  std::array<T, static_cast<std::size_t>(Rows) * Columns> entries{};

  constexpr T& operator()(int row, int column) { return entries[row * Columns + column]; }
  const T& operator()(int row, int column) const { return entries[row * Columns + column]; }
  T& operator[](int k) { return entries[k]; }
  const T& operator[](int k) const { return entries[k]; }

  Matrix& operator+=(const Matrix& other) {
    for (int k = 0; k < Rows * Columns; ++k) {
      entries[k] += other[k];
    }
    return *this;
  }
  Matrix& operator-=(const Matrix& other) {
    for (int k = 0; k < Rows * Columns; ++k) {
      entries[k] -= other[k];
    }
    return *this;
  }
  friend Matrix operator+(Matrix a, const Matrix& b) { return a += b; }
  friend Matrix operator-(Matrix a, const Matrix& b) { return a -= b; }
  friend Matrix operator*(const T& factor, Matrix a) {
    for (T& entry : a.entries) {
      entry *= factor;
    }
    return a;
  }
  friend Matrix operator-(const Matrix& a) { return T(-1) * a; }

  /// Adds `part` with its first entry at (row, column).
  template <int R, int C>
  void add_block(int row, int column, const Matrix<T, R, C>& part) {
    for (int i = 0; i < R; ++i) {
      for (int j = 0; j < C; ++j) {
        (*this)(row + i, column + j) += part(i, j);
      }
    }
  }
};

template <class T, int Size>
using Column = Matrix<T, Size, 1>;
template <class T>
using Vector3 = Column<T, 3>;

template <class T>
Vector3<T> vector3(const std::array<double, 3>& a) {
  return {{a[0], a[1], a[2]}};
}

/// Zeros of the left factor cost nothing.
template <class T, int R, int K, int C>
Matrix<T, R, C> operator*(const Matrix<T, R, K>& a, const Matrix<T, K, C>& b) {
  Matrix<T, R, C> product;
  for (int i = 0; i < R; ++i) {
    for (int k = 0; k < K; ++k) {
      if (const T& factor = a(i, k); !is_zero(factor)) {
        for (int j = 0; j < C; ++j) {
          product(i, j) += factor * b(k, j);
        }
      }
    }
  }
  return product;
}

template <class T, int R, int C>
Matrix<T, C, R> transposed(const Matrix<T, R, C>& a) {
  Matrix<T, C, R> result;
  for (int i = 0; i < R; ++i) {
    for (int j = 0; j < C; ++j) {
      result(j, i) = a(i, j);
    }
  }
  return result;
}

/// Aᵀ M A.
template <class T, int R, int C>
Matrix<T, C, C> congruent(const Matrix<T, R, C>& a, const Matrix<T, R, R>& middle) {
  return transposed(a) * (middle * a);
}

template <class T, int R, int C>
Matrix<T, R, C> converted(const Matrix<double, R, C>& a) {
  Matrix<T, R, C> result;
  std::copy(a.entries.begin(), a.entries.end(), result.entries.begin());
  return result;
}

/// Of a symmetric matrix that is positive semidefinite, by the sweep operator. A row that depends
/// on those before it gives zeros, which makes a generalized inverse.
template <class T, int N>
Matrix<T, N, N> inverse(Matrix<T, N, N> a) {
  const Matrix<T, N, N> given = a;
  for (int k = 0; k < N; ++k) {
    const T pivot = value_of(a(k, k)) > 1e-12 * value_of(given(k, k)) ? 1.0 / a(k, k) : T{};
    for (int i = 0; i < N; ++i) {
      const T& factor = a(i, k) * pivot;
      for (int j = 0; j < N && i != k; ++j) {
        a(i, j) = j == k ? factor : a(i, j) - factor * a(k, j);
      }
    }
    for (int j = 0; j < N; ++j) {
      a(k, j) = j == k ? -pivot : a(j, k);
    }
  }
  return -a;
}

/// The translation at the end of an arm, by the six motions of its root.
template <class T>
Matrix<T, 3, 6> rigid_link(const Vector3<T>& arm) {
  return {{1.0, 0.0, 0.0, 0.0, arm[2], -arm[1],  //
           0.0, 1.0, 0.0, -arm[2], 0.0, arm[0],  //
           0.0, 0.0, 1.0, arm[1], -arm[0], 0.0}};
}

template <class T, int N>
T dot(const Column<T, N>& a, const Column<T, N>& b) {
  T total{};
  for (int k = 0; k < N; ++k) {
    total += a[k] * b[k];
  }
  return total;
}
template <class T>
Vector3<T> cross(const Vector3<T>& a, const Vector3<T>& b) {
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}
template <class T>
T norm(const Vector3<T>& a) {
  return sqrt(dot(a, a));
}
template <class T>
Vector3<T> normalized(const Vector3<T>& a) {
  return (1.0 / norm(a)) * a;
}

}  // namespace corbel::subsystems::fem
