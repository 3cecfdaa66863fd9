#include "bsdf/textures/expression/expression.h"

#include "bsdf/textures/expression/graph.h"

namespace scrim::expression {
namespace {

/// Calls `make` with one channel of each operand at a time.
template <class... Operands>
Expression by_channel(auto&& make, const Operands&... operands) {
    std::vector<Term> terms(std::max({operands.size()...}));
    for (int channel = 0; channel < std::ssize(terms); ++channel)
        terms[channel] = Expression(make(operands[channel]...)).term(0);
    return Expression(std::move(terms));
}

/// Leaves out the work where the second operand is `neutral`.
Expression apply_unless(float neutral, Function function, const Expression& a,
                        const Expression& b) {
    return by_channel(
        [&](const Expression& x, const Expression& y) {
            return y.constant() == neutral ? x : apply(function, x, y);
        },
        a, b);
}

Float signed_power(Float base, Float exponent) {
    const Float size = select(base == 0, where(exponent == 0, Float(1)),
                              scrim::exp(exponent * scrim::log(scrim::abs(base))));
    const Float parity = fract(0.5F * exponent);
    return select((base >= 0) | (parity == 0), size, where(parity == 0.5F, -size));
}

}  // namespace

Expression::Expression(std::initializer_list<Expression> parts) {
    for (const Expression& part : parts)
        terms_.insert(terms_.end(), part.terms_.begin(), part.terms_.end());
}

Expression Expression::of(const std::vector<float>& constants) {
    std::vector<Term> terms;
    terms.reserve(constants.size());
    for (const float constant : constants) terms.push_back({.constant = constant});
    return Expression(std::move(terms));
}

Expression Expression::first(int count) const {
    std::vector<Term> terms(count);
    for (int channel = 0; channel < count; ++channel) terms[channel] = term(channel);
    return Expression(std::move(terms));
}

Graph* Expression::graph() const {
    for (const Term& term : terms_) {
        if (term.graph != nullptr) return term.graph;
    }
    return nullptr;
}

std::optional<float> Expression::constant() const {
    if (graph() != nullptr || std::ranges::count(terms_, terms_[0]) != size()) return std::nullopt;
    return terms_[0].constant;
}

Expression apply(Function function, const Expression& a, const Expression& b, const Expression& c,
                 const Expression& d) {
    return by_channel(
        [&](const auto&... numbers) {
            const Expression operands{numbers...};
            if (Graph* graph = operands.graph()) return graph->add(function, operands);
            return Expression(function(numbers.term(0).constant...)[0]);
        },
        a, b, c, d);
}

Expression operator+(const Expression& a, const Expression& b) {
    if (a.constant() == 0.F && a.size() <= b.size()) return b;
    return apply_unless(
        0, [](Float x, Float y, auto...) { return x + y; }, a, b);
}

Expression operator-(const Expression& a, const Expression& b) {
    return apply_unless(
        0, [](Float x, Float y, auto...) { return x - y; }, a, b);
}

Expression operator*(const Expression& a, const Expression& b) {
    return by_channel(
        [](const Expression& x, const Expression& y) {
            if (x.constant() == 0.F || y.constant() == 1.F) return x;
            if (y.constant() == 0.F || x.constant() == 1.F) return y;
            return apply([](Float p, Float q, auto...) { return p * q; }, x, y);
        },
        a, b);
}

Expression operator/(const Expression& a, const Expression& b) {
    return apply_unless(
        1, [](Float x, Float y, auto...) { return x / y; }, a, b);
}

Expression operator-(const Expression& x) { return 0 - x; }

Expression is_above(const Expression& a, const Expression& b) {
    return apply([](Float x, Float y, auto...) { return select(x > y, 1.F, 0.F); }, a, b);
}

Expression is_at_least(const Expression& a, const Expression& b) { return 1 - is_above(b, a); }

Expression is_equal(const Expression& a, const Expression& b) {
    return apply([](Float x, Float y, auto...) { return select(x == y, 1.F, 0.F); }, a, b);
}

Expression choose(const Expression& condition, const Expression& if_set,
                  const Expression& otherwise) {
    return by_channel(
        [](const Expression& holds, const Expression& x, const Expression& y) {
            if (holds.constant() || x == y) return holds.constant() == 0.F ? y : x;
            return apply([](Float p, Float q, Float r, Float) { return select(p != 0, q, r); },
                         holds, x, y);
        },
        condition, if_set, otherwise);
}

Expression lerp(const Expression& from, const Expression& to, const Expression& t) {
    return by_channel(
        [](const Expression& x, const Expression& y, const Expression& share) {
            if (share.constant() == 0.F || x == y) return x;
            if (share.constant() == 1.F) return y;
            return apply([](Float p, Float q, Float r, Float) { return mix(p, q, r); }, x, y,
                         share);
        },
        from, to, t);
}

Expression min(const Expression& a, const Expression& b) {
    return apply_unless(
        infinity, [](Float x, Float y, auto...) { return min(x, y); }, a, b);
}

Expression max(const Expression& a, const Expression& b) {
    return apply_unless(
        -infinity, [](Float x, Float y, auto...) { return max(x, y); }, a, b);
}

Expression clamp(const Expression& x, const Expression& low, const Expression& high) {
    return apply([](Float p, Float q, Float r, Float) { return clamp(p, q, r); }, x, low, high);
}

Expression abs(const Expression& x) {
    return apply([](Float p, auto...) { return scrim::abs(p); }, x);
}

Expression floor(const Expression& x) {
    return apply([](Float p, auto...) { return scrim::floor(p); }, x);
}

Expression sqrt(const Expression& x) {
    return apply([](Float p, auto...) { return safe_sqrt(p); }, x);
}

Expression sin(const Expression& angle) {
    return apply([](Float p, auto...) { return sin_cos(p).sin; }, angle);
}

Expression cos(const Expression& angle) {
    return apply([](Float p, auto...) { return sin_cos(p).cos; }, angle);
}

Expression atan2(const Expression& y, const Expression& x) {
    return apply(
        [](Float p, Float q, auto...) { return where((p != 0) | (q != 0), scrim::atan2(p, q)); }, y,
        x);
}

Expression signum(const Expression& x) { return is_above(x, 0) - is_above(0, x); }

Expression pow(const Expression& base, const Expression& exponent) {
    return apply_unless(
        1, [](Float x, Float y, auto...) { return signed_power(x, y); }, base, exponent);
}

Expression dot(const Expression& a, const Expression& b) {
    const Expression products = a * b;
    Expression sum = 0;
    for (int channel = 0; channel < products.size(); ++channel) sum = sum + products[channel];
    return sum;
}

Expression cross(const Expression& a, const Expression& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Expression length(const Expression& v) { return sqrt(dot(v, v)); }

Expression normalize(const Expression& v) { return v / max(length(v), 1e-18F); }

}  // namespace scrim::expression
