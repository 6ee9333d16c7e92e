// Rank profiles of dense matrices over a prime field, for blocks on which FFLAS is no faster, and primes that it lacks.
#pragma once
#include "coefficients.hpp"

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define CECH_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define CECH_VECTORIZED
#endif

namespace cech {

struct DenseBlock {
  Indices rows, columns;          // What the local rows and columns are called outside.
  std::vector<uint32_t> entries;  // Column after column.
};

// Sums stay below 2^63 by losing a multiple of the modulus just below that; or 0, if so many products cannot get there.
inline uint64_t excess_for(const Modular& c, size_t products) {
  uint64_t excess = (uint64_t(1) << 63) / c.modulus * c.modulus;
  return products < excess / c.modulus / c.modulus ? 0 : excess;
}

inline void add_product(uint64_t& sum, uint32_t a, uint32_t b, uint64_t excess) {
  sum += uint64_t(a) * b;
  sum -= excess & -(sum >> 63);
}

CECH_VECTORIZED static void add_multiple(uint64_t* sums, const uint32_t* source, uint32_t factor, size_t count,
                                         uint64_t excess) {
  if (!excess) {
    for (size_t i = 0; i < count; i++) sums[i] += uint64_t(factor) * source[i];
    return;
  }
  for (size_t i = 0; i < count; i++) add_product(sums[i], factor, source[i], excess);
}

// Append the rows and columns of a largest invertible submatrix. This uses up the block.
inline void dense_pivots(const Modular& c, DenseBlock& block, Indices& rows, Indices& columns, bool threaded) {
  constexpr size_t GROUP = 8;  // Columns that share one pass over the pivots.
  size_t panel = threaded ? 4 * GROUP * thread_limit : GROUP;
  size_t height = block.rows.size(), width = block.columns.size(), rank = 0;
  uint64_t excess = excess_for(c, height);
  uint32_t* entries = block.entries.data();  // Pivot k overwrites column k, with its 1 in row k.
  std::vector<uint64_t> sums(panel * height);
  Indices order(height);
  std::iota(order.begin(), order.end(), 0);
  for (size_t start = 0; start < width && rank < height; start += panel) {
    size_t count = std::min(panel, width - start);
    for (size_t j = 0; j < count; j++)
      for (size_t i = 0; i < height; i++) sums[j * height + i] = entries[(start + j) * height + order[i]];
    auto eliminate = [&](size_t k, size_t first, size_t last) {
      tick(height / 4);
      for (size_t j = first; j < last; j++)
        if (uint32_t lead = sums[j * height + k] % c.modulus)
          add_multiple(&sums[j * height + k], entries + k * height + k, c.negate(lead), height - k, excess);
    };
    parallel_for((count + GROUP - 1) / GROUP, threaded, rank * height, [&] {
      return [&](size_t group) {
        for (size_t k = 0; k < rank; k++) eliminate(k, group * GROUP, std::min(count, (group + 1) * GROUP));
      };
    });
    for (size_t j = 0; j < count; j++) {
      uint64_t* column = &sums[j * height];
      size_t row = rank;
      while (row < height && column[row] % c.modulus == 0) row++;
      if (row == height) continue;
      std::swap(order[row], order[rank]);
      for (size_t k = 0; k < rank; k++) std::swap(entries[k * height + row], entries[k * height + rank]);
      for (size_t l = j; l < count; l++) std::swap(sums[l * height + row], sums[l * height + rank]);
      uint32_t inverse = c.invert(column[rank] % c.modulus);
      for (size_t i = rank; i < height; i++) entries[rank * height + i] = c.multiply(column[i] % c.modulus, inverse);
      rows.push_back(block.rows[order[rank]]);
      columns.push_back(block.columns[start + j]);
      eliminate(rank++, j + 1, count);
    }
  }
  block = {};
}

}  // namespace cech
