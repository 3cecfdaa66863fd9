#include "core/geometry/curves.h"

namespace scrim {
namespace {

/// The octahedral map's fold (Cigolle et al. 2014), which is its own inverse.
Vec2 folded(const Vec2& p, Mask is_below) {
    return select(is_below, Vec2{(1 - abs(p.y)) * sign(p.x), (1 - abs(p.x)) * sign(p.y)}, p);
}

struct Weights {
    std::array<Float, 4> values, slopes;
};

Weights weights_at(Curves::Basis basis, Float t) {
    if (basis == Curves::Basis::linear) return {{1 - t, t}, {-1, 1}};
    const Float s = 1 - t;
    const auto inner = [](Float x) { return polynomial(x, 2.F / 3, 0.F, -1.F, 0.5F); };
    return {{s * s * s / 6, inner(t), inner(s), t * t * t / 6},
            {-0.5F * s * s, t * (1.5F * t - 2), s * (2 - 1.5F * s), 0.5F * t * t}};
}

}  // namespace

void Curves::add_strand(std::span<const Point> strand) {
    const int number = strands.empty() ? 0 : strands.back() + 1;
    for (size_t first = 0; first + points_in_segment() <= strand.size(); ++first) {
        first_points.push_back(int32_t(points.size() + first));
        strands.push_back(number);
    }
    points.insert(points.end(), strand.begin(), strand.end());
}

Vec3 Curves::local_of(Float along, const Vec3& normal) {
    const Float size = max(abs(normal.x) + abs(normal.y) + abs(normal.z), 1e-37F);
    const Vec2 packed = folded(normal.xy() * (1 / size), normal.z < 0);
    return {along, packed.x, packed.y};
}

Surface Curves::surface_at(Int segment, const Vec3& local) const {
    const Float height = 1 - abs(local.y) - abs(local.z);
    const Vec2 level = folded({local.y, local.z}, height < 0);
    const Vec3 normal = normalize(Vec3(level.x, level.y, height));

    const auto [values, slopes] = weights_at(basis, local.x);
    const Int first = gather(first_points.data(), segment);
    Vec3 centre{0, 0, 0}, along{0, 0, 0};
    Float radius = 0;
    for (int index = 0; index < points_in_segment(); ++index) {
        const auto point = gather_record<BasicPoint<Float>>(points.data(), first + index);
        centre += point.position * values[index];
        along += point.position * slopes[index];
        radius += point.radius * values[index];
    }
    const Vec3 tangent = normalize_or(along, Frame::around(normal).tangent);
    const Frame across = Frame::around(tangent, {0, 0, 1});
    const auto count = float(first_points.size());

    // Embree's place along a tapering strand is rough, so rays start well inside it or outside.
    const Vec3 position = centre + normal * radius;
    return {.position = position,
            .normal = normal,
            .shading_normal = normal,
            .uv = {turns_of(-dot(normal, across.bitangent), dot(normal, across.tangent)),
                   (Float(segment) + local.x) / count},
            .dp_du = cross(tangent, normal) * (2 * pi * radius),
            .dp_dv = along * count,
            .error_bound = radius * (0.01F + 0.5F * square(dot(normal, tangent))) +
                           error_bound_for(normal, abs(position))};
}

}  // namespace scrim
