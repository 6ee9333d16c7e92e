// Matrices to and from Python objects, and to and from the text that Singular reads and writes.
#pragma once
#include "matrix.hpp"

namespace cech {

// Collects the distinct polynomials of a matrix, then the places where they stand.
class Builder {
 public:
  Builder(RingPointer ring, size_t rows, size_t columns) : ring(ring), rows(rows), columns(columns) {}
  size_t start_polynomial() {
    polynomials.emplace_back();
    return polynomials.size() - 1;
  }
  void add_term(const Powers& powers, PyObject* coefficient) {
    polynomials.back().emplace_back(ring->monoid->pack(powers), Object::borrow(coefficient));
  }
  void place(size_t row, size_t column, size_t polynomial) {
    require(row < rows && column < columns, "an entry is out of range");
    places.push_back({Index(row), Index(column), Index(polynomial)});
  }
  MatrixPointer finish() const {
    return dispatch(*ring, {}, [&](auto& c, auto&) {
      Columns<Plain<decltype(c)>> converted(polynomials.size()), result(columns);
      for (size_t k = 0; k < polynomials.size(); k++)
        for (auto& [monomial, coefficient] : polynomials[k])
          converted[k].push_back({monomial, 0, c.from_python(coefficient)});
      for (auto& place : places)
        for (auto& term : converted[place.polynomial])
          result[place.column].push_back({term.monomial, place.row, term.value});
      for (auto& column : result) normalize(c, column);
      return make_matrix(ring, rows, std::move(result));
    });
  }

 private:
  struct Place {
    Index row, column, polynomial;
  };
  RingPointer ring;
  size_t rows, columns;
  std::vector<std::vector<std::pair<Monomial, Object>>> polynomials;
  std::vector<Place> places;
};

// All terms, column by column, with the distinct monomials and coefficients listed once.
struct TermList {
  Indices rows, columns, monomial_numbers, coefficient_numbers;
  std::vector<Powers> monomials;
  std::vector<Object> coefficients;
};

inline TermList list_terms(const MatrixPointer& a) {
  TermList list;
  Interner monomials(1), values(2);
  a->visit([&](auto& c, auto& source) {
    using C = Plain<decltype(c)>;
    for (size_t j = 0; j < source.size(); j++)
      for (auto& term : source[j]) {
        tick(1);
        Integer monomial = term.monomial, value[2] = {0, 0};
        if constexpr (std::is_same_v<C, Objects>) value[0] = Integer(intptr_t(term.value.get()));
        if constexpr (std::is_same_v<C, Modular>) value[0] = term.value;
        if constexpr (std::is_same_v<C, Fractions>) {
          value[0] = term.value.numerator;
          value[1] = term.value.denominator;
        }
        list.rows.push_back(term.row);
        list.columns.push_back(Index(j));
        list.monomial_numbers.push_back(monomials.insert(&monomial));
        list.coefficient_numbers.push_back(values.insert(value));
        if (monomials.size() > list.monomials.size()) a->ring->monoid->unpack(monomial, list.monomials.emplace_back());
        if (values.size() > list.coefficients.size())
          list.coefficients.push_back(c.to_python(term.value, a->ring->objects.parent));
      }
  });
  return list;
}

// Columns such as `3*v0^2*v1*gen(1)-1/2*gen(2)`, separated by commas. Variable k is called vk.
inline std::string to_text(const MatrixPointer& a) {
  std::string text, number;
  Powers powers;
  a->visit([&](auto& c, auto& source) {
    // Singular adds from left to right, in quadratic time unless long sums are bracketed.
    auto print = [&](auto& print, auto* terms, size_t count) -> void {
      if (count > 16) {
        text += '(';
        print(print, terms, count / 2);
        text += ")+(";
        print(print, terms + count / 2, count - count / 2);
        text += ')';
        return;
      }
      tick(count);
      for (size_t k = 0; k < count; k++) {
        number.clear();
        c.print(terms[k].value, number);
        if (k && number[0] != '-') text += '+';
        text += number;
        a->ring->monoid->unpack(terms[k].monomial, powers);
        for (auto [variable, exponent] : powers) {
          text += "*v" + std::to_string(variable);
          if (exponent > 1) text += '^' + std::to_string(exponent);
        }
        text += "*gen(" + std::to_string(terms[k].row + 1) + ')';
      }
    };
    for (size_t j = 0; j < source.size(); j++) {
      if (j) text += ',';
      if (source[j].empty()) text += "0*gen(1)";
      print(print, source[j].data(), source[j].size());
    }
  });
  return text;
}

inline MatrixPointer from_text(const RingPointer& ring, size_t rows, const std::string& text) {
  return dispatch(*ring, {}, [&](auto& c, auto&) {
    using C = Plain<decltype(c)>;
    const char* at = text.c_str();
    auto is_digit = [&] { return *at >= '0' && *at <= '9'; };
    auto skip = [&](char expected) {
      if (*at != expected) return false;
      at++;
      return true;
    };
    auto natural = [&] {
      Integer n = 0;
      require(is_digit(), "unreadable output from Singular");
      while (is_digit()) n = Fractions::plus(Fractions::times(n, 10), *at++ - '0');
      return n;
    };
    auto coefficient = [&] {
      if constexpr (std::is_same_v<C, Objects>) {
        const char* start = at;
        while (is_digit() || *at == '/') at++;
        return c.parent(Object::steal(PyUnicode_FromStringAndSize(start, at - start)));
      } else {
        auto value = c.from_word(natural());
        return skip('/') ? c.multiply(value, c.invert(c.from_word(natural()))) : value;
      }
    };
    Columns<C> result(1);
    Powers powers;
    auto one = c.from_word(1);
    while (*at) {
      if (skip(',')) result.emplace_back();
      bool negative = skip('-');
      if (!negative) skip('+');
      auto value = is_digit() ? coefficient() : one;
      Integer row = 0;
      for (powers.clear(); *at && *at != '+' && *at != '-' && *at != ',';) {
        skip('*');
        if (skip('v')) {
          Integer variable = natural();
          require(size_t(variable) < ring->monoid->variables, "unreadable output from Singular");
          powers.emplace_back(variable, skip('^') ? natural() : 1);
        } else {
          require(text.compare(at - text.c_str(), 4, "gen(") == 0, "unreadable output from Singular");
          at += 4;
          row = natural() - 1;
          require(skip(')'), "unreadable output from Singular");
        }
      }
      tick(8);
      if (c.is_zero(value)) continue;
      require(size_t(row) < rows, "Singular returned a vector of the wrong length");
      result.back().push_back({ring->monoid->pack(powers), Index(row), negative ? c.negate(value) : value});
    }
    for (auto& column : result) normalize(c, column);
    return make_matrix(ring, rows, std::move(result));
  });
}

}  // namespace cech
