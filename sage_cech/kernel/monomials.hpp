// Monomials as single words.
#pragma once
#include <unordered_map>

#include "support.hpp"

namespace cech {

// Exponents are packed side by side in 63 bits, so that a product is a sum of words.
// A monomial that does not fit has the top bit set, and is a row number in a table.
// Each monomial has one word only, and 1 is the word 0.
using Monomial = uint64_t;
using Powers = std::vector<std::pair<Index, Integer>>;  // (variable, positive exponent), sorted

class Monoid {
 public:
  const size_t variables;

  explicit Monoid(size_t variables) : variables(variables), bits(variables ? std::min<size_t>(31, 63 / variables) : 0) {
    for (size_t k = 1; bits && k <= variables; k++) carries |= uint64_t(1) << (k * bits);
  }

  Monomial multiply(Monomial a, Monomial b) const {
    Monomial sum = a + b;
    if (!((a | b) & TABLE) && !((a ^ b ^ sum) & carries)) return sum;
    return a && b ? multiply_in_table(a, b) : sum;
  }

  Monomial pack(const Powers& powers) const {
    Monomial word = 0;
    for (auto [variable, exponent] : powers) {
      if (exponent >> bits) {
        std::lock_guard<std::mutex> lock(mutex);
        return intern(powers);
      }
      word |= Monomial(exponent) << (variable * bits);
    }
    return word;
  }

  void unpack(Monomial word, Powers& powers) const {
    std::unique_lock<std::mutex> lock(mutex, std::defer_lock);
    if (word & TABLE) lock.lock();
    read(word, powers);
  }

 private:
  static constexpr Monomial TABLE = Monomial(1) << 63;
  struct Hash {
    size_t operator()(const Powers& powers) const {
      uint64_t h = 1;
      for (auto [variable, exponent] : powers) h = mix(h, (uint64_t(variable) << 32) ^ exponent);
      return h;
    }
  };

  void read(Monomial word, Powers& powers) const {
    if (word & TABLE) {
      powers = *table[word ^ TABLE];
      return;
    }
    powers.clear();
    for (Index variable = 0; word; word >>= bits, variable++)
      if (Integer exponent = word & ((uint64_t(1) << bits) - 1)) powers.emplace_back(variable, exponent);
  }

  Monomial intern(const Powers& powers) const {
    auto found = numbers.find(powers);
    if (found != numbers.end()) return TABLE | found->second;
    for (auto [variable, exponent] : powers)
      if (exponent >> 31) throw std::overflow_error("an exponent is negative or larger than 2^31 - 1");
    table.push_back(nullptr);
    table.back() = &numbers.emplace(powers, table.size() - 1).first->first;
    return TABLE | (table.size() - 1);
  }

  Monomial multiply_in_table(Monomial a, Monomial b) const {
    std::lock_guard<std::mutex> lock(mutex);
    read(a, left);
    read(b, right);
    product.clear();
    auto j = right.begin();
    for (auto power : left) {
      while (j != right.end() && j->first < power.first) product.push_back(*j++);
      if (j != right.end() && j->first == power.first) power.second += j++->second;
      product.push_back(power);
    }
    product.insert(product.end(), j, right.end());
    return intern(product);
  }

  size_t bits;
  uint64_t carries = 0;
  mutable std::mutex mutex;
  mutable std::unordered_map<Powers, uint64_t, Hash> numbers;
  mutable std::vector<const Powers*> table;
  mutable Powers left, right, product;
};

}  // namespace cech
