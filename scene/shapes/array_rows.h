#pragma once

#include "core/geometry/mesh.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// An array parameter with a row for each vertex, face or the like. It may be absent.
class ArrayRows {
public:
    static ArrayRows floats(Parameters& in, const std::string& name, std::string_view help) {
        return {in, name, in.array<float>(name, help)};
    }
    static ArrayRows integers(Parameters& in, const std::string& name, std::string_view help) {
        return {in, name, in.array<int32_t>(name, help)};
    }

    /// The arrays of floats whose names start so.
    static std::vector<ArrayRows> starting_with(Parameters& in, std::string_view prefix,
                                                std::string_view help);

    explicit operator bool() const { return array_ != nullptr; }
    const std::string& name() const { return name_; }

    /// A flat array is taken row by row.
    size_t count(size_t width) const;

    /// How many numbers each row has, if there are so many rows.
    size_t width_for(size_t rows) const;

    /// Row after row, once it is known that there are `rows` of them, and that all are finite.
    std::span<const float> numbers(size_t rows, size_t width) const;

    /// The same for integers, which must be from 0 to below `end`. They are numbers of `what`.
    std::span<const int32_t> indices(size_t rows, size_t width, size_t end,
                                     const std::string& what) const;

    /// Of one, two or three numbers each.
    std::vector<Rgbf> colors(size_t rows) const;

private:
    ArrayRows(const Parameters& in, std::string name, const Array* array)
        : in_(&in), name_(std::move(name)), array_(array) {}
    void require_rows(size_t rows, size_t width) const;

    const Parameters* in_;
    std::string name_;
    const Array* array_;
};

}  // namespace scrim
