#include "core/plugin/values.h"

#include <numeric>

#include "scrim/diagnostic.h"

namespace scrim {
namespace {

Vec3d precise(const Vector& v) { return {v.x, v.y, v.z}; }

Array::Shape checked_shape(Array::Shape shape, size_t count) {
    if (shape.empty()) return {count};
    // In doubles, which cannot wrap round to the right count.
    if (std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies()) != double(count))
        throw InputError({},
                         "an array's shape does not fit its " + std::to_string(count) + " numbers",
                         Code::bad_value);
    return shape;
}

struct IsFinite {
    bool operator()(const auto& /*other*/) const { return true; }
    bool operator()(double number) const { return std::isfinite(number); }
    bool operator()(const Vector& v) const { return all_of({v.x, v.y, v.z}); }
    bool operator()(const RgbColor& c) const { return all_of({c.r, c.g, c.b}); }
    bool operator()(const Matrix& matrix) const { return is_finite(to_transform(matrix)); }
    bool operator()(const MatrixKey& key) const { return (*this)(key.time) && (*this)(key.matrix); }
    bool operator()(const SpectrumPoint& p) const { return all_of({p.nanometres, p.value}); }
    bool operator()(const FlatSpectrum& flat) const { return all_of({flat.value}); }
    bool operator()(const Blackbody& body) const { return all_of({body.kelvin, body.scale}); }

    template <class T>
    bool operator()(const std::vector<T>& list) const {
        return std::ranges::all_of(list, *this);
    }

    bool all_of(std::initializer_list<double> numbers) const {
        return std::ranges::all_of(numbers, *this);
    }
};

bool ascends(const auto& list, auto position) {
    return std::ranges::adjacent_find(list, std::greater_equal(), position) == list.end();
}

}  // namespace

Matrix Matrix::translate(const Vector& offset) {
    return to_matrix(translation(precise(offset)).as<float>());
}

Matrix Matrix::scale(const Vector& factors) {
    return to_matrix(scaling(precise(factors)).as<float>());
}

Matrix Matrix::rotate(const Vector& axis, double degrees) {
    return to_matrix(rotation(normalize(precise(axis)), degrees).as<float>());
}

Matrix Matrix::look_at(const Vector& eye, const Vector& target, const Vector& up) {
    return to_matrix(scrim::look_at(precise(eye), precise(target), precise(up)).as<float>());
}

Matrix Matrix::operator*(const Matrix& first) const {
    return to_matrix(
        (to_transform(*this).as<double>() * to_transform(first).as<double>()).as<float>());
}

Array::Array(std::vector<float> values, Shape shape)
    : shape_(checked_shape(std::move(shape), values.size())),
      floats_(std::make_shared<const std::vector<float>>(std::move(values))) {}

Array::Array(std::vector<int32_t> values, Shape shape)
    : shape_(checked_shape(std::move(shape), values.size())),
      integers_(std::make_shared<const std::vector<int32_t>>(std::move(values))) {}

Array Array::of_bytes(std::string bytes) {
    Array array{std::vector<float>()};
    array.shape_ = {bytes.size()};
    array.bytes_ = std::make_shared<const std::string>(std::move(bytes));
    return array;
}

Transform to_transform(const Matrix& matrix) {
    const auto& [x, y, z] = matrix.rows;
    return {{x[0], y[0], z[0]}, {x[1], y[1], z[1]}, {x[2], y[2], z[2]}, {x[3], y[3], z[3]}};
}

Matrix to_matrix(const Transform& transform) {
    const auto& [x, y, z, origin] = transform;
    return {{{{x.x, y.x, z.x, origin.x}, {x.y, y.y, z.y, origin.y}, {x.z, y.z, z.z, origin.z}}}};
}

Keyframes to_keyframes(const Animation& animation) {
    Keyframes keys;
    for (const auto& [time, matrix] : animation) keys.push_back({time, to_transform(matrix)});
    return keys;
}

std::vector<Transform> to_transforms(std::span<const float> numbers) {
    std::vector<Transform> transforms;
    transforms.reserve(numbers.size() / 12);
    for (auto m = numbers; m.size() >= 12; m = m.subspan(12))
        transforms.push_back(
            {{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}, {m[3], m[7], m[11]}});
    return transforms;
}

void append_rows(const Transform& transform, std::vector<float>& numbers) {
    for (const auto& row : to_matrix(transform).rows)
        numbers.insert(numbers.end(), row.begin(), row.end());
}

std::string tag_of(const Value& value) {
    constexpr std::array tags{"boolean",   "integer",   "float",     "string",   "vector",
                              "rgb",       "transform", "animation", "spectrum", "spectrum",
                              "blackbody", "array",     "ref",       "ref"};
    static_assert(tags.size() == std::variant_size_v<Value>);
    return tags[value.index()];
}

std::optional<std::string> flaw_in(const Value& value) {
    if (!std::visit(IsFinite(), value)) return "must be finite";
    if (const auto* keys = std::get_if<Animation>(&value);
        keys != nullptr && (keys->empty() || !ascends(*keys, &MatrixKey::time)))
        return "needs one key or more, in ascending order of time";
    if (const auto* spectrum = std::get_if<Spectrum>(&value);
        spectrum != nullptr &&
        (spectrum->size() < 2 || !ascends(*spectrum, &SpectrumPoint::nanometres)))
        return "needs two wavelengths or more, in ascending order";
    if (const auto* body = std::get_if<Blackbody>(&value); body != nullptr && body->kelvin <= 0)
        return "needs a temperature above 0 K";
    return std::nullopt;
}

}  // namespace scrim
