// Arithmetic on values that may vary over a surface. What is constant is worked out at once.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/math/functions.h"

// A namespace of its own keeps `sqrt` and its kin from competing with those for lanes.
namespace scrim::expression {

class Graph;

/// One number: a constant, or a slot of a graph.
struct Term {
    Graph* graph = nullptr;
    int slot = 0;
    float constant = 0;

    bool operator==(const Term&) const = default;
};

/// A number, a colour, a vector or a matrix, as a list of channels. Operations work channel by
/// channel, and a single channel stands for as many as the other operands have.
class Expression {
public:
    Expression(float constant) : terms_{{.constant = constant}} {}
    explicit Expression(std::vector<Term> terms) : terms_(std::move(terms)) {}

    /// The channels of all, in order.
    Expression(std::initializer_list<Expression> parts);

    static Expression of(const std::vector<float>& constants);

    int size() const { return int(terms_.size()); }
    const Term& term(int channel) const { return terms_.at(size() == 1 ? 0 : channel); }
    Expression operator[](int channel) const { return Expression(std::vector{term(channel)}); }

    /// Its first channels, or as many copies of its only one.
    Expression first(int count) const;

    /// Null if it is constant.
    Graph* graph() const;

    /// Nothing unless every channel is this same constant.
    std::optional<float> constant() const;

    bool operator==(const Expression&) const = default;

private:
    std::vector<Term> terms_;
};

/// A lambda whose last parameter is `auto...` converts to this.
using Function = Float (*)(Float, Float, Float, Float);

Expression apply(Function function, const Expression& a, const Expression& b = 0,
                 const Expression& c = 0, const Expression& d = 0);

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression operator-(const Expression& x);

// These are 1 or 0.
Expression is_above(const Expression& a, const Expression& b);
Expression is_at_least(const Expression& a, const Expression& b);
Expression is_equal(const Expression& a, const Expression& b);

Expression choose(const Expression& condition, const Expression& if_set,
                  const Expression& otherwise);
Expression lerp(const Expression& from, const Expression& to, const Expression& t);
Expression min(const Expression& a, const Expression& b);
Expression max(const Expression& a, const Expression& b);

/// A NaN becomes `low`.
Expression clamp(const Expression& x, const Expression& low = 0, const Expression& high = 1);

Expression abs(const Expression& x);
Expression floor(const Expression& x);
Expression sqrt(const Expression& x);
Expression sin(const Expression& angle);
Expression cos(const Expression& angle);
Expression atan2(const Expression& y, const Expression& x);

/// -1, 0 or 1.
Expression signum(const Expression& x);

/// A negative base needs a whole exponent, and gives 0 with any other.
Expression pow(const Expression& base, const Expression& exponent);

Expression dot(const Expression& a, const Expression& b);
Expression cross(const Expression& a, const Expression& b);
Expression length(const Expression& v);

/// Zero stays zero.
Expression normalize(const Expression& v);

}  // namespace scrim::expression

namespace scrim {

using expression::Expression;

}  // namespace scrim
