#include "scene/formats/gltf/accessors.h"

#include <cstring>
#include <utility>

#include "core/geometry/mesh.h"
#include "core/io/text.h"

namespace scrim::gltf {
namespace {

/// Calls `visit` with a zero of the type that OpenGL numbers so.
void with_component(const Json& type, auto&& visit) {
    switch (type.count()) {
        case 5120:
            return visit(int8_t{});
        case 5121:
            return visit(uint8_t{});
        case 5122:
            return visit(int16_t{});
        case 5123:
            return visit(uint16_t{});
        case 5125:
            return visit(uint32_t{});
        case 5126:
            return visit(float{});
        default:
            type.fail("is no type of component");
    }
}

/// Some rows of an accessor, or of its sparse parts, from the view that `source` names.
template <class T>
std::vector<T> unpack(Document& document, const Json& source, const Json& type,
                      const Layout& layout) {
    const Document::View view = document.view(source["bufferView"]);
    const size_t offset = source["byteOffset"].count(0);
    std::vector<T> values;
    with_component(type, [&]<class Stored>(Stored stored) {
        const size_t size = layout.width * sizeof stored,
                     stride = view.stride > 0 ? view.stride : size;
        if (stride < size) source.fail("has elements that are larger than the stride of its view");
        const size_t end = offset + (layout.rows - 1) * stride + size;
        if (end > view.bytes.size())
            source.fail("needs " + counted(end, "byte") +
                        " for its offset and count, and its view has " +
                        std::to_string(view.bytes.size()));
        if (std::is_integral_v<T> && !std::is_unsigned_v<Stored>)
            type.fail("must be one of unsigned integers");
        document.reserve(double(layout.rows * layout.width * sizeof(T)), source);
        values.reserve(layout.rows * layout.width);
        for (size_t row = 0; row < layout.rows; ++row) {
            for (size_t column = 0; column < layout.width; ++column) {
                std::memcpy(&stored, &view.bytes[offset + row * stride + column * sizeof stored],
                            sizeof stored);
                if constexpr (std::is_integral_v<T>)
                    values.push_back(T(std::min<double>(stored, std::numeric_limits<T>::max())));
                else
                    values.push_back(layout.value_of(stored));
            }
        }
    });
    return values;
}

template <class T>
void apply_sparse(Document& document, const Json& accessor, Layout layout, std::vector<T>& values) {
    const Json sparse = accessor["sparse"], indices = sparse["indices"];
    const size_t rows = std::exchange(layout.rows, sparse["count"].count());
    if (layout.rows == 0 || layout.rows > rows)
        sparse["count"].fail("must be from 1 to the accessor's " + std::to_string(rows));
    const std::vector<T> changed =
        unpack<T>(document, sparse["values"], accessor["componentType"], layout);
    const size_t width = std::exchange(layout.width, 1);
    for (size_t entry = 0;
         const size_t row : unpack<int32_t>(document, indices, indices["componentType"], layout)) {
        if (row >= rows)
            indices.fail("has " + std::to_string(row) + ", and the accessor has " +
                         counted(rows, "element"));
        std::copy_n(&changed[entry++ * width], width, &values[row * width]);
    }
}

}  // namespace

Layout::Layout(const Json& accessor, Types types) : rows(accessor["count"].count()) {
    const std::string& type = accessor["type"].text();
    if (std::ranges::count(types, type) == 0)
        accessor["type"].fail("is " + in_quotes(type) + ", where " +
                              join({types.begin(), types.end()}, " or ") + " is needed");
    width = type == "SCALAR" ? 1 : type == "MAT4" ? 16 : type.back() - '0';
    if (rows == 0 || rows > max_mesh_elements)
        accessor["count"].fail("must be from 1 to " + std::to_string(max_mesh_elements));
    with_component(accessor["componentType"], [&]<class Stored>(Stored /*zero*/) {
        if (!std::is_integral_v<Stored> || !accessor["normalized"].flag(false)) return;
        scale = 1 / double(std::numeric_limits<Stored>::max());
        lowest = -1;
    });
}

template <class T>
Array Accessors::read(const Json& index, Types types, bool forgives,
                      std::map<size_t, Array>& known) {
    const Json accessor = index.item_of(document_["accessors"]);
    const Layout layout(accessor, types);
    if (const auto found = known.find(index.count()); found != known.end()) return found->second;

    std::vector<T> values;
    if (accessor["bufferView"]) {
        values = unpack<T>(document_, accessor, accessor["componentType"], layout);
    } else {
        document_.reserve(double(layout.rows * layout.width * sizeof(T)), accessor["count"]);
        values.resize(layout.rows * layout.width);
    }
    if (accessor["sparse"]) apply_sparse(document_, accessor, layout, values);
    const auto is_broken = [](T value) { return !std::isfinite(value); };
    if (const auto flaw = std::ranges::find_if(values, is_broken); flaw != values.end()) {
        const std::string problem = "has a NaN or an infinity in element " +
                                    std::to_string((flaw - values.begin()) / layout.width);
        if (!forgives) accessor.fail(problem);
        accessor.warn(problem + ", which is taken as 0");
        std::ranges::replace_if(values, is_broken, T(0));
    }
    return known.emplace(index.count(), array_of(std::move(values), layout.width)).first->second;
}

Array Accessors::floats(const Json& index, Types types, bool forgives) {
    return read<float>(index, types, forgives, floats_);
}

Array Accessors::integers(const Json& index, Types types) {
    return read<int32_t>(index, types, false, integers_);
}

}  // namespace scrim::gltf
