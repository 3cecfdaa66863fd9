#include "scene/realtime/cube_map.h"

#include <tbb/parallel_for.h>

namespace scrim {
namespace {

/// `x` and `y` count in texels, and may be a little beyond the face.
template <class T>
Vector3<T> direction_on(int face, T x, T y, int side) {
    const T u = (2 * x + 1) / float(side) - 1, v = (2 * y + 1) / float(side) - 1;
    return normalize(std::array<Vector3<T>, 6>{
        {{1, -v, -u}, {-1, -v, u}, {u, 1, v}, {u, -1, -v}, {u, -v, 1}, {-u, -v, -1}}}[face]);
}

std::vector<Rgbf> sampled(int side, const CubeMap::Function& function, int taps) {
    std::vector<Rgbf> texels(size_t{6} * side * side);
    tbb::parallel_for(0, 6 * side, [&](int row) {
        for (int first = 0; first < side; first += lane_count) {
            Rgb sum(0);
            for (int tap = 0; tap < taps * taps; ++tap) {
                const auto offset = [&](int step) {
                    return (float(step) + 0.5F) / float(taps) - 0.5F;
                };
                sum += function(direction_on<Float>(
                    row / side, Float(min(lane_index() + first, side - 1)) + offset(tap % taps),
                    float(row % side) + offset(tap / taps), side));
            }
            for_each_lane(first_lanes(side - first), [&](int lane) {
                texels[row * side + first + lane] = lane_of(sum, lane) / float(taps * taps);
            });
        }
    });
    return texels;
}

}  // namespace

CubeMap::CubeMap(int side, std::vector<Rgbf> texels) : side_(side), texels_(std::move(texels)) {
    for (int edge = 0; edge < 6 * 4; ++edge) {
        const float beyond = edge % 2 == 0 ? -1 : float(side);
        for (int along = 0; along < side; ++along) {
            const auto [face, x, y] =
                place_of(edge % 4 < 2 ? direction_on(edge / 4, beyond, float(along), side)
                                      : direction_on(edge / 4, float(along), beyond, side));
            const auto nearest = [&](Float place) {
                return std::clamp(int(std::lround(place[0])), 0, side - 1);
            };
            rims_.push_back((face[0] * side + nearest(y)) * side + nearest(x));
        }
    }
}

CubeMap::CubeMap(int side, const Function& function, int taps)
    : CubeMap(side, sampled(side, function, taps)) {}

Vec3f CubeMap::direction_of(size_t texel) const {
    const int row = int(texel / side_);
    return direction_on(row / side_, float(texel % side_), float(row % side_), side_);
}

float CubeMap::solid_angle_of(size_t texel) const {
    const Vec3f direction = direction_of(texel);
    const float cosine =
        std::max({std::abs(direction.x), std::abs(direction.y), std::abs(direction.z)});
    return square(2 / float(side_)) * cosine * square(cosine);
}

CubeMap::Place CubeMap::place_of(const Vec3& direction) const {
    const auto& [x, y, z] = direction;
    const Float largest = max_component(abs(direction));
    const Mask is_x = abs(x) == largest, is_y = ~is_x & (abs(y) == largest);
    const Float way = sign(select(is_x, x, select(is_y, y, z)));
    const auto in_texels = [&](Float along) {
        return clamp((along / largest + 1) * (0.5F * float(side_)), 0, side_) - 0.5F;
    };
    return {select(is_x, Int(0), select(is_y, Int(2), 4)) + where(way < 0, Int(1)),
            in_texels(select(is_x, -z * way, select(is_y, x, x * way))),
            in_texels(select(is_y, z * way, -y))};
}

Rgb CubeMap::operator()(const Vec3& direction) const {
    const Place place = place_of(direction);
    const auto texel = [&](Int x, Int y) {
        const Int column = clamp(x, 0, side_ - 1), row = clamp(y, 0, side_ - 1);
        Int index = (place.face * side_ + row) * side_ + column;
        if (const Mask is_beyond = (x != column) | (y != row); any(is_beyond)) {
            const Int edge = select(x != column, where(x > 0, Int(1)), select(y > 0, Int(3), 2));
            index = select(is_beyond,
                           gather(rims_.data(), (place.face * 4 + edge) * side_ +
                                                    select(x != column, row, column)),
                           index);
        }
        return gather_record<Rgb>(texels_.data(), index);
    };
    const Int left(floor(place.x)), top(floor(place.y));
    return Corners<Rgb>{texel(left, top), texel(left + 1, top), texel(left, top + 1),
                        texel(left + 1, top + 1)}
        .at({fract(place.x), fract(place.y)});
}

CubeMap CubeMap::halved() const {
    std::vector<Rgbf> means(texels_.size() / 4, Rgbf(0));
    for (size_t texel = 0; texel < texels_.size(); ++texel)
        means[texel / side_ / 2 * (side_ / 2) + texel % side_ / 2] += texels_[texel] * 0.25F;
    return {side_ / 2, std::move(means)};
}

Rgb blend_of(std::span<const CubeMap> cubes, Float position, const Vec3& direction) {
    const int last = int(cubes.size()) - 1;
    const Float place = saturate(position) * last;
    const Int below = min(Int(place), last - 1);
    Rgb result(0);
    for_each_distinct(below, true, [&](int index, Mask lanes) {
        result =
            select(lanes, mix(cubes[index](direction), cubes[index + 1](direction), place - index),
                   result);
    });
    return result;
}

}  // namespace scrim
