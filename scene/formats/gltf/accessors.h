#pragma once

#include "scene/formats/gltf/document.h"
#include "scrim/value.h"

namespace scrim::gltf {

/// Those of "type" that an accessor may have for some use.
using Types = std::initializer_list<std::string_view>;

/// What an accessor says of its numbers.
struct Layout {
    Layout(const Json& accessor, Types types);

    /// What a stored number stands for.
    float value_of(double stored) const { return float(std::max(stored * scale, lowest)); }

    size_t rows, width;
    double scale = 1, lowest = -infinity;
};

/// Reads each accessor once. An array has a row for each element, unless those are scalars. Members
/// take the index of one, and throw InputError.
class Accessors {
public:
    explicit Accessors(Document& document) : document_(document) {}

    /// All are finite. If it `forgives` those that are not, they become 0, with a warning.
    Array floats(const Json& index, Types types, bool forgives = false);

    /// None is negative.
    Array integers(const Json& index, Types types);

    Document& document() const { return document_; }

private:
    template <class T>
    Array read(const Json& index, Types types, bool forgives, std::map<size_t, Array>& known);

    Document& document_;
    std::map<size_t, Array> floats_, integers_;
};

inline size_t rows_of(const Array& array) { return array.shape()[0]; }
inline size_t width_of(const Array& array) {
    return array.shape().size() > 1 ? array.shape()[1] : 1;
}

template <class T>
Array array_of(std::vector<T> values, size_t width) {
    const size_t rows = values.size() / width;
    return Array(std::move(values), width > 1 ? Array::Shape{rows, width} : Array::Shape{rows});
}

}  // namespace scrim::gltf
