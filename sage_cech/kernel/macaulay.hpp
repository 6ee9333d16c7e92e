// Division of many homogeneous elements of one degree at once, as Gaussian elimination in their Macaulay matrix.
#pragma once
#include <array>
#include <cstring>
#include <deque>

#include "terms.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define CECH_AVX2
#endif

namespace cech {

// Monic elements to divide by. Of several that divide a term, the one that was added first is taken.
class Divisors {
 public:
  explicit Divisors(size_t rows = 0) : leads(rows), numbers(rows) {}
  void add(const Layout& layout, const Element& element, Index number) {
    leads[Layout::row(element.lead())].push_back(layout.copy(element.lead()));
    numbers[Layout::row(element.lead())].push_back(number);
  }
  Index find(const Layout& layout, const Integer* key) const {
    const Keys& candidates = leads[Layout::row(key)];
    for (size_t k = 0; k < candidates.size(); k++)
      if (layout.divides(candidates[k].data(), key)) return numbers[Layout::row(key)][k];
    return NONE;
  }

  std::vector<Keys> leads;  // By row.
  std::vector<Indices> numbers;
};

struct SparseRow {
  Indices columns;
  const uint32_t* values = nullptr;
};

constexpr size_t LANES = 8;  // Rows that are reduced side by side.
using Lanes = std::array<uint32_t, LANES>;
using Strip = std::vector<std::pair<Index, Lanes>>;  // The nonzero columns of such rows, from left to right.

// Add multiples of a row, without its first entry, to all lanes. `excess` keeps the sums below 2^63, if they need it.
inline void add_tail_plainly(uint64_t* sums, char* touched, const SparseRow& row, const Lanes& factors, uint64_t excess) {
  for (size_t k = 1; k < row.columns.size(); k++) {
    uint64_t* target = sums + LANES * row.columns[k];
    touched[row.columns[k]] = 1;
    for (size_t lane = 0; lane < LANES; lane++) {
      uint64_t sum = target[lane] + uint64_t(factors[lane]) * row.values[k];
      target[lane] = sum - (excess & -(sum >> 63));
    }
  }
}

#ifdef CECH_AVX2
__attribute__((target("avx2"))) inline void add_tail_by_vectors(uint64_t* sums, char* touched, const SparseRow& row,
                                                                const Lanes& factors, uint64_t excess) {
  __m256i halves[2], zero = _mm256_setzero_si256(), cut = _mm256_set1_epi64x(excess);
  for (size_t h = 0; h < 2; h++)
    halves[h] = _mm256_cvtepu32_epi64(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&factors[4 * h])));
  const Index* columns = row.columns.data();
  const uint32_t* values = row.values;
  for (size_t k = 1, count = row.columns.size(); k < count; k++) {
    __m256i value = _mm256_set1_epi32(values[k]), *target = reinterpret_cast<__m256i*>(sums + LANES * columns[k]);
    touched[columns[k]] = 1;
    for (size_t h = 0; h < 2; h++) {
      __m256i sum = _mm256_add_epi64(_mm256_loadu_si256(target + h), _mm256_mul_epu32(halves[h], value));
      if (excess) sum = _mm256_sub_epi64(sum, _mm256_and_si256(cut, _mm256_cmpgt_epi64(zero, sum)));
      _mm256_storeu_si256(target + h, sum);
    }
  }
}
#endif

inline void add_tail(uint64_t* sums, char* touched, const SparseRow& row, const Lanes& factors, uint64_t excess) {
#ifdef CECH_AVX2
  if (__builtin_cpu_supports("avx2")) return add_tail_by_vectors(sums, touched, row, factors, excess);
#endif
  add_tail_plainly(sums, touched, row, factors, excess);
}

// Add the rows, then `close` the matrix, then reduce. The elements must outlive it.
class MacaulayMatrix {
 public:
  std::vector<SparseRow> rows;

  MacaulayMatrix(const Layout& layout, const Modular& c, Integer degree)
      : layout(layout), c(c), degree(degree), terms(layout.width), scratch(layout.width) {}

  void add_row(const Element& element, const Key& multiplier) { rows.push_back(multiple(element, multiplier)); }

  // Give a pivot row to every term that has a divisor, and sort the columns.
  void close(const Elements& elements, const Divisors& divisors) {
    std::vector<SparseRow> found;
    Indices owners;
    for (size_t term = 0; term < terms.size(); term++) {
      Index number = divisors.find(layout, terms[term]);
      owners.push_back(number);
      found.emplace_back();
      if (number != NONE) found.back() = multiple(elements[number], layout.quotient(terms[term], elements[number].lead()));
    }
    order.resize(terms.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](Index a, Index b) { return layout.leads(terms[a], terms[b]); });
    Indices position(order.size());
    for (Index column = 0; column < order.size(); column++) {
      position[order[column]] = column;
      pivots.push_back(std::move(found[order[column]]));
      divisor_of.push_back(owners[order[column]]);
    }
    for (auto* group : {&rows, &pivots})
      for (SparseRow& row : *group)
        for (Index& column : row.columns) column = position[column];
    storage.resize(LANES * (order.size() + 1));
    sums = storage.data() + (-reinterpret_cast<uintptr_t>(storage.data()) / 8 % LANES);  // One cache line a column.
    touched.resize(order.size());
    excess = (uint64_t(1) << 63) / c.modulus * c.modulus;
    if (order.size() + 1 < excess / c.modulus / c.modulus) excess = 0;
  }

  const Integer* key(Index column) const { return terms[order[column]]; }
  Index divisor(Index column) const { return divisor_of[column]; }

  // Reduce up to LANES rows, without their first `skipped` entries, and return what remains.
  // `multiples` receives the multiple of each pivot row that was added.
  Strip reduce(const SparseRow* first, size_t count, size_t skipped = 0, Strip* multiples = nullptr) {
    for (size_t lane = 0; lane < count; lane++)
      for (size_t k = skipped; k < first[lane].columns.size(); k++) {
        sums[LANES * first[lane].columns[k] + lane] = first[lane].values[k];
        touched[first[lane].columns[k]] = 1;
      }
    Strip remainder;
    for (Index column = next_touched(0); column != NONE; column = next_touched(column)) {
      Lanes values = take(column);
      if (values == Lanes{}) continue;
      if (pivots[column].columns.empty()) {
        remainder.emplace_back(column, values);
        continue;
      }
      for (uint32_t& value : values) value = c.negate(value);
      tick(pivots[column].columns.size());
      add_tail(sums, touched.data(), pivots[column], values, excess);
      if (multiples) multiples->emplace_back(column, values);
    }
    return remainder;
  }

  // Append one lane of a strip to an element.
  void append(Element& element, const Strip& strip, size_t lane) const {
    element.degree = degree;
    for (auto& [column, values] : strip)
      if (values[lane]) element.append(layout, key(column), values[lane]);
  }

  // Return the reduced echelon form of the rows modulo the pivots, by leading term, each with the row that it came from.
  std::vector<std::pair<Index, Element>> echelon_form() {
    std::vector<std::pair<Index, Index>> fresh;  // A column, and the row that gave it a pivot.
    size_t open = std::count(divisor_of.begin(), divisor_of.end(), NONE);
    for (size_t start = 0; start < rows.size() && fresh.size() < open; start += LANES) {
      size_t count = std::min(LANES, rows.size() - start);
      Strip strip = reduce(&rows[start], count);
      for (size_t lane = 0; lane < count; lane++)
        if (Index column = make_pivot(strip, lane); column != NONE) fresh.emplace_back(column, start + lane);
    }
    std::sort(fresh.begin(), fresh.end());
    std::vector<std::pair<Index, Element>> result(fresh.size());
    for (size_t stop = fresh.size(); stop;) {
      size_t count = std::min(LANES, stop), start = stop - count;
      std::vector<SparseRow> group;
      for (size_t k = start; k < stop; k++) group.push_back(pivots[fresh[k].first]);
      Strip tails = reduce(group.data(), count, 1);
      for (size_t lane = 0; lane < count; lane++) {
        auto [column, origin] = fresh[start + lane];
        auto& [source, element] = result[start + lane];
        source = origin;
        element.append(layout, key(column), 1);
        append(element, tails, lane);
        set_pivot(column, tails, lane);
      }
      stop = start;
    }
    return result;
  }

 private:
  SparseRow multiple(const Element& element, const Key& multiplier) {
    size_t count = element.values.size(), width = layout.width;
    tick(8 * count);
    SparseRow row{Indices(count), element.values.data()};
    for (size_t k = 0; k < count; k++) {
      for (size_t w = 0; w < width; w++) scratch[w] = element.keys[k * width + w] + multiplier[w];
      row.columns[k] = terms.insert(scratch.data());
    }
    return row;
  }

  Index next_touched(Index from) const {
    if (from >= touched.size()) return NONE;
    const void* found = std::memchr(touched.data() + from, 1, touched.size() - from);
    return found ? Index(static_cast<const char*>(found) - touched.data()) : NONE;
  }

  Lanes take(Index column) {
    Lanes values{};
    touched[column] = 0;
    for (size_t lane = 0; lane < LANES; lane++)
      if (uint64_t sum = std::exchange(sums[LANES * column + lane], 0)) values[lane] = uint32_t(sum % c.modulus);
    return values;
  }

  // Make a lane a pivot row, clear its first column in the later lanes, and return that column.
  Index make_pivot(Strip& strip, size_t lane) {
    auto first = std::find_if(strip.begin(), strip.end(), [&](auto& entry) { return entry.second[lane]; });
    if (first == strip.end()) return NONE;
    Lanes leading = first->second;
    uint32_t inverse = c.invert(leading[lane]);
    tick(strip.size());
    for (auto entry = first; entry != strip.end(); ++entry) {
      Lanes& values = entry->second;
      if (!values[lane]) continue;
      values[lane] = c.multiply(values[lane], inverse);
      for (size_t later = lane + 1; later < LANES; later++)
        if (leading[later]) values[later] = c.add(values[later], c.multiply(c.negate(leading[later]), values[lane]));
    }
    first->second[lane] = 0;
    set_pivot(first->first, strip, lane);
    return first->first;
  }

  void set_pivot(Index column, const Strip& tails, size_t lane) {
    std::vector<uint32_t>& values = own_values.emplace_back(1, 1);
    Indices columns{column};
    for (auto& entry : tails)
      if (entry.second[lane]) {
        columns.push_back(entry.first);
        values.push_back(entry.second[lane]);
      }
    pivots[column] = {std::move(columns), values.data()};
  }

  const Layout& layout;
  const Modular& c;
  Integer degree;
  Interner terms;
  Key scratch;
  Indices order, divisor_of;  // For each column: its term, and the element that its pivot row is a multiple of.
  std::vector<SparseRow> pivots;
  std::deque<std::vector<uint32_t>> own_values;
  std::vector<uint64_t> storage;
  std::vector<char> touched;
  uint64_t* sums = nullptr;
  uint64_t excess = 0;
};

}  // namespace cech
