#include "core/geometry/curves.h"

#include <numeric>

namespace scrim {
namespace {

/// The octahedral map's fold (Cigolle et al. 2014), which is its own inverse.
Vec2 folded(const Vec2& p, Mask is_below) {
    return select(is_below, Vec2{(1 - abs(p.y)) * sign(p.x), (1 - abs(p.x)) * sign(p.y)}, p);
}

template <class T>
struct Weights {
    std::array<T, 4> values, slopes;
};

template <class T>
Weights<T> weights_at(Curves::Basis basis, T t) {
    if (basis == Curves::Basis::linear) return {{1 - t, t}, {-1, 1}};
    const T s = 1 - t;
    const auto inner = [](T x) { return 2.F / 3 + x * x * (0.5F * x - 1); };
    return {{s * s * s / 6, inner(t), inner(s), t * t * t / 6},
            {-0.5F * s * s, t * (1.5F * t - 2), s * (2 - 1.5F * s), 0.5F * t * t}};
}

/// Of the chord at `t`, among `count` that stand in for a segment of a B-spline.
Weights<Float> chord_weights_at(Float t, Float count) {
    const Float chord = min(floor(t * count), count - 1);
    const auto start = weights_at(Curves::Basis::bspline, chord / count).values;
    const auto end = weights_at(Curves::Basis::bspline, (chord + 1) / count).values;
    Weights<Float> weights;
    for (size_t index = 0; index < start.size(); ++index) {
        weights.values[index] = mix(start[index], end[index], t * count - chord);
        weights.slopes[index] = end[index] - start[index];
    }
    return weights;
}

/// How far one direction is from another, in radians if that is little.
float turn_between(const Vec3f& a, const Vec3f& b) {
    const float turn = length(normalize(a) - normalize(b));
    return std::isfinite(turn) ? turn : 0;
}

}  // namespace

void Curves::add_strand(std::span<const Point> strand) {
    const int number = strands.empty() ? 0 : strands.back() + 1;
    for (size_t first = 0; first + points_in_segment() <= strand.size(); ++first) {
        first_points.push_back(int32_t(points.size() + first));
        strands.push_back(number);
    }
    points.insert(points.end(), strand.begin(), strand.end());
    for (const Point& point : strand) {
        bounds.add(point.position);
        largest_radius = std::max(largest_radius, point.radius);
    }
}

void Curves::straighten(float tolerance) {
    // A chord is then at most 0.2% shorter than its arc, so curls of any size cover as much.
    constexpr float largest_turn = 0.2F, most_chords = 32;
    chords.clear();
    for (const int first : first_points) {
        const auto leg = [&](int index) {
            return points[first + index + 1].position - points[first + index].position;
        };
        const Vec3f middle = leg(0) + leg(1) * 6 + leg(2);
        const float turn =
            turn_between(leg(0) + leg(1), middle) + turn_between(middle, leg(1) + leg(2));
        const float bend = std::max(length(leg(1) - leg(0)), length(leg(2) - leg(1)));
        const float count = std::max(turn / largest_turn, std::sqrt(bend / (8 * tolerance)));
        chords.push_back(int(std::ceil(std::clamp(count, 1.F, most_chords))));
    }
}

std::vector<Curves::Joint> Curves::joints() const {
    const auto point_at = [&](int segment, float along) {
        const auto weights = weights_at(basis, along).values;
        // Relative to the first point, so that far from the origin it is rounded only once.
        const Point* own = &points[first_points[segment]];
        Point sum{{0, 0, 0}, 0};
        for (int index = 0; index < points_in_segment(); ++index) {
            sum.position += (own[index].position - own->position) * weights[index];
            sum.radius += own[index].radius * weights[index];
        }
        return Point{own->position + sum.position, sum.radius};
    };
    std::vector<Joint> all;
    all.reserve(points.size() + std::reduce(chords.begin(), chords.end(), size_t{0}) -
                chords.size());
    for (int segment = 0; segment < int(strands.size()); ++segment) {
        const int count = chords.empty() ? 1 : chords[segment];
        for (int chord = 0; chord < count; ++chord) {
            const float along = float(chord) / float(count);
            all.push_back({point_at(segment, along), segment, along});
        }
        if (segment + 1 == int(strands.size()) || strands[segment + 1] != strands[segment])
            all.push_back({point_at(segment, 1), -1, 0});
    }
    return all;
}

Curves::Sweep Curves::sweep_at(Int segment, Float along) const {
    const auto [values, slopes] = weights_at(basis, along);
    using Four = std::array<Float, 4>;
    const Four bends =
        basis == Basis::linear ? Four{} : Four{1 - along, 3 * along - 2, 1 - 3 * along, along};
    const Int first = gather(first_points.data(), segment);
    const auto sum = [&](const Four& weights) {
        BasicPoint<Float> total{{0, 0, 0}, 0};
        for (int index = 0; index < points_in_segment(); ++index) {
            const auto point = gather_record<BasicPoint<Float>>(points.data(), first + index);
            total = {total.position + point.position * weights[index],
                     total.radius + point.radius * weights[index]};
        }
        return total;
    };
    return {sum(values), sum(slopes), sum(bends)};
}

Vec3 Curves::local_of(Float along, const Vec3& normal) {
    const Float size = max(abs(normal.x) + abs(normal.y) + abs(normal.z), 1e-37F);
    const Vec2 packed = folded(normal.xy() * (1 / size), normal.z < 0);
    return {along, packed.x, packed.y};
}

Surface Curves::surface_at(Int segment, const Vec3& local) const {
    const Float height = 1 - abs(local.y) - abs(local.z);
    const Vec2 level = folded({local.y, local.z}, height < 0);
    const Vec3 outwards = normalize(Vec3(level.x, level.y, height));

    const Weights<Float> smooth = weights_at(basis, local.x);
    const Weights<Float> traced =
        chords.empty() ? smooth : chord_weights_at(local.x, Float(gather(chords.data(), segment)));
    const Int first = gather(first_points.data(), segment);
    Vec3 centre{0, 0, 0}, along{0, 0, 0}, chord{0, 0, 0};
    Float radius = 0;
    for (int index = 0; index < points_in_segment(); ++index) {
        const auto point = gather_record<BasicPoint<Float>>(points.data(), first + index);
        centre += point.position * traced.values[index];
        along += point.position * smooth.slopes[index];
        chord += point.position * traced.slopes[index];
        radius += point.radius * traced.values[index];
    }
    const Vec3 tangent = normalize_or(along, Frame::around(outwards).tangent);
    // A chord's normal is turned to the curve's, so that highlights do not step from one to the
    // next.
    const Vec3 normal =
        chords.empty()
            ? outwards
            : normalize(outwards + tangent * dot(outwards, normalize_or(chord, tangent) - tangent));
    const Frame across = Frame::around(tangent, {0, 0, 1});
    const auto count = float(first_points.size());

    // Embree's place along a tapering strand is rough, so rays start well inside it or outside.
    const Vec3 position = centre + outwards * radius;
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
