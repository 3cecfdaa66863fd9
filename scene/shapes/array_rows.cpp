#include "scene/shapes/array_rows.h"

namespace scrim {

std::vector<ArrayRows> ArrayRows::starting_with(Parameters& in, std::string_view prefix,
                                                std::string_view help) {
    std::vector<ArrayRows> all;
    for (const std::string& name : in.names_from(prefix, "array of floats", help)) {
        if (in.holds<Array>(name)) all.push_back(floats(in, name, ""));
    }
    return all;
}

size_t ArrayRows::count(size_t width) const {
    if (array_ == nullptr) in_->fail("needs \"" + name_ + "\"");
    const Array::Shape& shape = array_->shape();
    if (shape.size() == 1 ? shape[0] % width != 0 : shape.size() != 2 || shape[1] != width)
        in_->fail(name_, "must have rows of " + std::to_string(width) + " numbers");
    const size_t rows = shape.size() == 1 ? shape[0] / width : shape[0];
    if (rows > max_mesh_elements)
        in_->fail(name_, "has more than " + std::to_string(max_mesh_elements) + " rows");
    return rows;
}

size_t ArrayRows::width_for(size_t rows) const {
    const size_t size = array_->floats().size() + array_->integers().size();
    if (size % rows != 0) in_->fail(name_, "must have " + std::to_string(rows) + " even rows");
    return size / rows;
}

void ArrayRows::require_rows(size_t rows, size_t width) const {
    if (count(width) != rows)
        in_->fail(name_, "has " + std::to_string(count(width)) + " rows, and needs " +
                             std::to_string(rows));
}

std::span<const float> ArrayRows::numbers(size_t rows, size_t width) const {
    require_rows(rows, width);
    const std::span<const float> all = array_->floats();
    const auto flaw = std::ranges::find_if(all, [](float x) { return !std::isfinite(x); });
    if (flaw != all.end())
        in_->fail(name_, "has a NaN or an infinity in row " +
                             std::to_string((flaw - all.begin()) / width));
    return all;
}

std::span<const int32_t> ArrayRows::indices(size_t rows, size_t width, size_t end,
                                            const std::string& what) const {
    require_rows(rows, width);
    const std::span<const int32_t> all = array_->integers();
    const auto flaw =
        std::ranges::find_if(all, [&](int32_t index) { return size_t(index) >= end; });
    if (flaw != all.end())
        in_->fail(name_, "has " + std::to_string(*flaw) + " in row " +
                             std::to_string((flaw - all.begin()) / width) + ", and the " + what +
                             " are 0 to " + std::to_string(end - 1));
    return all;
}

std::vector<Rgbf> ArrayRows::colors(size_t rows) const {
    const size_t size = array_->floats().size(), width = size == rows       ? 1
                                                         : size == 2 * rows ? 2
                                                                            : 3;
    const std::span<const float> all = numbers(rows, width);
    std::vector<Rgbf> values;
    values.reserve(rows);
    for (size_t first = 0; first < size; first += width)
        values.push_back(width == 1
                             ? Rgbf(all[first])
                             : Rgbf(all[first], all[first + 1], width == 3 ? all[first + 2] : 0));
    return values;
}

}  // namespace scrim
