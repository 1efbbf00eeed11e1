// Programs as they are written: plain trees, in which a name is only a string.

#ifndef FIRN_EXAMPLES_LAMBDA_SYNTAX_H_
#define FIRN_EXAMPLES_LAMBDA_SYNTAX_H_

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace lambda {

struct error : std::runtime_error {
  using runtime_error::runtime_error;
};

enum class form : std::uint8_t {
  number,
  variable,
  unknown,     ///< An input that partial evaluation leaves open.
  function,    ///< Parts: the body and, in a graph, the variable.
  call,        ///< Parts: a function and an argument.
  choice,      ///< Parts: a condition, the result if it is not 0, and the result if it is.
  primitive,   ///< Parts: the operands.
  definition,  ///< Graphs only. Its part is the body; the one way into a cycle.
  recursion,   ///< Graphs only. A use of a definition from inside it.
  alias,       ///< Graphs only. A reduced node, whose part is the result.
};

struct expr {
  expr(std::int64_t number) : value(number) {}  // NOLINT(google-explicit-constructor)
  expr(form what, std::string text, std::vector<expr> operands = {})
      : kind(what), name(std::move(text)), parts(std::move(operands)) {}

  expr operator()(const expr& a) const { return {form::call, "", {*this, a}}; }
  expr operator()(const expr& a, const expr& b) const { return (*this)(a)(b); }

  form kind = form::number;
  std::string name;
  std::int64_t value = 0;
  std::vector<expr> parts;
};

using definitions = std::map<std::string, expr>;

inline expr name(const std::string& text) { return {form::variable, text}; }
inline expr unknown(const std::string& text) { return {form::unknown, text}; }
inline expr fn(const std::string& x, const expr& body) { return {form::function, x, {body}}; }
inline expr when(const expr& condition, const expr& yes, const expr& no) {
  return {form::choice, "if", {condition, yes, no}};
}

inline expr operator+(const expr& a, const expr& b) { return {form::primitive, "+", {a, b}}; }
inline expr operator-(const expr& a, const expr& b) { return {form::primitive, "-", {a, b}}; }
inline expr operator*(const expr& a, const expr& b) { return {form::primitive, "*", {a, b}}; }
inline expr operator/(const expr& a, const expr& b) { return {form::primitive, "/", {a, b}}; }
inline expr equal(const expr& a, const expr& b) { return {form::primitive, "=", {a, b}}; }
inline expr is_even(const expr& a) { return {form::primitive, "is_even", {a}}; }
inline expr square(const expr& a) { return {form::primitive, "square", {a}}; }

}  // namespace lambda

#endif  // FIRN_EXAMPLES_LAMBDA_SYNTAX_H_
