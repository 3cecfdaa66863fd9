#include "scene/formats/gltf/topology.h"

#include <numeric>

#include "core/io/text.h"
#include "core/math/bounds.h"

namespace scrim::gltf {
namespace {

enum Mode { points, lines, line_loop, line_strip, triangles, triangle_strip, triangle_fan };

Vec3f point_at(const Array& positions, size_t index) {
    const std::span<const float> row = positions.floats().subspan(3 * index, 3);
    return {row[0], row[1], row[2]};
}

/// Two for each line, or three for each triangle.
std::vector<int32_t> as_list(std::span<const int32_t> all, size_t mode) {
    if (mode == lines || mode == triangles)
        return {all.begin(), all.end() - std::ssize(all) % (mode == lines ? 2 : 3)};
    std::vector<int32_t> list;
    for (size_t last = mode < triangles ? 1 : 2; last < all.size(); ++last) {
        if (mode < triangles)
            list.insert(list.end(), {all[last - 1], all[last]});
        else if (mode == triangle_fan)
            list.insert(list.end(), {all[last - 1], all[last], all[0]});
        else
            list.insert(list.end(),
                        {all[last - 2], all[last - 1 + last % 2], all[last - last % 2]});
    }
    if (mode == line_loop && all.size() > 2) list.insert(list.end(), {all.back(), all.front()});
    return list;
}

/// A lone point has no size to go by.
float size_of(std::span<const int32_t> corners, const Array& positions) {
    Bounds bounds;
    for (const int32_t corner : corners) bounds.add(point_at(positions, corner));
    return bounds.radius() > 0 ? 2 * bounds.radius() : 1;
}

}  // namespace

Topology::Topology(Document& document, const Json& primitive, std::optional<Array> corners,
                   const Array& positions, float line_width)
    : vertex_count_(rows_of(positions)) {
    const size_t mode = primitive["mode"].count(triangles);
    if (mode > triangle_fan) primitive["mode"].fail("must be from 0 to 6");
    // The mesh, its BVH, and what is made on the way.
    constexpr double bytes_for_corner = 32, bytes_for_point = 1000, bytes_for_primitive = 8192;
    const size_t count = corners ? rows_of(*corners) : vertex_count_;
    const double bytes_each =
        mode < triangles ? bytes_for_point : bytes_for_corner * (mode > triangles ? 3 : 1);
    document.reserve(bytes_for_primitive + bytes_each * double(count), primitive);
    if (!corners) {
        std::vector<int32_t> in_order(count);
        std::iota(in_order.begin(), in_order.end(), 0);
        corners = Array(std::move(in_order));
    }
    const std::span<const int32_t> all = corners->integers();
    const auto stray =
        std::ranges::find_if(all, [&](size_t index) { return index >= vertex_count_; });
    if (stray != all.end())
        primitive["indices"].fail("has " + std::to_string(uint32_t(*stray)) + " in element " +
                                  std::to_string(stray - all.begin()) + ", and POSITION has " +
                                  counted(vertex_count_, "element"));
    if ((mode == triangles && count % 3 != 0) || (mode == lines && count % 2 != 0))
        primitive.warn("has vertices left over at its end, which are left out");

    if (mode >= triangles) {
        indices_ = mode == triangles && count % 3 == 0 ? *corners : Array(as_list(all, mode));
        if (rows_of(indices_) < vertex_count_) drop_unused_vertices();
        return;
    }
    if (line_width == 0) return;
    const float radius = 0.5F * line_width * size_of(all, positions);
    mode == points ? thicken_points(all, 2 * radius)
                   : thicken_lines(as_list(all, mode), positions, radius);
    vertex_count_ = sources_.size();
}

/// Some files keep one list of vertices for all their primitives.
void Topology::drop_unused_vertices() {
    std::vector<int32_t> indices(indices_.integers().begin(), indices_.integers().end());
    sources_ = indices;
    std::ranges::sort(sources_);
    sources_.erase(std::unique(sources_.begin(), sources_.end()), sources_.end());
    for (int32_t& index : indices)
        index = int32_t(std::ranges::lower_bound(sources_, index) - sources_.begin());
    indices_ = Array(std::move(indices));
    vertex_count_ = sources_.size();
}

/// Each becomes an octahedron.
void Topology::thicken_points(std::span<const int32_t> points, float radius) {
    std::vector<int32_t> indices;
    for (const int32_t point : points) {
        const auto first = int32_t(sources_.size());
        sources_.resize(sources_.size() + 6, point);
        offsets_.insert(offsets_.end(), {{radius, 0, 0},
                                         {0, radius, 0},
                                         {-radius, 0, 0},
                                         {0, -radius, 0},
                                         {0, 0, radius},
                                         {0, 0, -radius}});
        for (int32_t side = 0; side < 4; ++side) {
            const int32_t one = first + side, next = first + (side + 1) % 4;
            indices.insert(indices.end(), {one, next, first + 4, next, one, first + 5});
        }
    }
    indices_ = Array(std::move(indices));
}

/// Each becomes a square tube.
void Topology::thicken_lines(std::span<const int32_t> ends, const Array& positions, float radius) {
    std::vector<int32_t> indices;
    for (; !ends.empty(); ends = ends.subspan(2)) {
        const Vec3d along =
            Vec3d(point_at(positions, ends[1])) - Vec3d(point_at(positions, ends[0]));
        if (squared_length(along) == 0) continue;
        const Transform frame = pointing_along(normalize(along)).as<float>();
        const auto first = int32_t(sources_.size());
        for (const int32_t end : ends.first(2)) {
            sources_.resize(sources_.size() + 4, end);
            for (const Vec3f& outwards : {frame.x, frame.y, -frame.x, -frame.y})
                offsets_.push_back(outwards * radius);
        }
        for (int32_t side = 0; side < 4; ++side) {
            const int32_t one = first + side, next = first + (side + 1) % 4;
            indices.insert(indices.end(), {one, next, next + 4, one, next + 4, one + 4});
        }
    }
    indices_ = Array(std::move(indices));
}

Array Topology::rows_from(const Array& attribute) const {
    if (sources_.empty()) return attribute;
    const size_t width = width_of(attribute);
    std::vector<float> some;
    some.reserve(sources_.size() * width);
    for (const size_t row : sources_)
        std::ranges::copy(attribute.floats().subspan(row * width, width), std::back_inserter(some));
    return array_of(std::move(some), width);
}

Array Topology::positions_from(const Array& positions) const {
    if (offsets_.empty()) return rows_from(positions);
    std::vector<float> moved;
    moved.reserve(3 * sources_.size());
    for (size_t vertex = 0; vertex < sources_.size(); ++vertex) {
        const Vec3f position = point_at(positions, sources_[vertex]) + offsets_[vertex];
        moved.insert(moved.end(), {position.x, position.y, position.z});
    }
    return array_of(std::move(moved), 3);
}

}  // namespace scrim::gltf
