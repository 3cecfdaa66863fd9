#include "scene/accel/contacts.h"

#include "bsdf/material.h"
#include "core/sampling/distribution.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

/// Points on all bodies together, and on one. A patch that none of them falls on is missed.
constexpr int survey_budget = 1 << 18;
constexpr int fewest_points = 32, most_points = 4096;

/// What stops light comes first, then what bends it, by priority, and the edge of a fog last.
int precedence_of(const MaterialTraits& traits, bool bounds_medium) {
    constexpr int highest = std::numeric_limits<int>::max();
    if (traits.has_subsurface) return highest - 1;
    if (!traits.transmits) return highest;
    if (traits.solid && traits.solid->priority > 0)
        return 2 + std::min(traits.solid->priority, highest - 5);
    if (traits.solid || traits.ior != 1) return highest - 2;
    return bounds_medium ? 0 : 1;
}

/// The widest gap that rounding alone can leave between two surfaces.
Float tolerance_between(const Surface& a, const Surface& b, const Vec3& coordinates) {
    return 3 * max(error_bound_for(a.normal, coordinates), max(a.error_bound, b.error_bound));
}

Mask comes_before(const Hit& a, const Hit& b) {
    return (a.shape < b.shape) | ((a.shape == b.shape) & (a.instance < b.instance));
}

/// Keeps each lane's hits in order.
void insert_sorted(std::vector<CoincidentHit>& list, Hit hit, Mask lanes) {
    for (CoincidentHit& entry : list) {
        const Mask swaps = lanes & (~entry.is_there | comes_before(hit, entry.hit));
        const Hit displaced = select(swaps, entry.hit, hit);
        entry.hit = select(swaps, hit, entry.hit);
        hit = displaced;
        lanes &= std::exchange(entry.is_there, entry.is_there | swaps);
    }
    if (any(lanes)) list.push_back({.hit = hit, .is_there = lanes});
}

/// As are two triangles of one face, for a ray through their edge.
Mask is_same_surface(const CoincidentHit& a, const Hit& hit, const Surface& surface) {
    return (a.hit.shape == hit.shape) & (a.hit.instance == hit.instance) &
           (dot(a.surface.normal, surface.normal) > 0);
}

Distribution faces_by_area(const Geometry& geometry, int shape) {
    const auto& entry = geometry.shapes[shape];
    std::vector<float> areas(std::max(geometry.sizes[shape].faces, 1));
    for (int face = 0; face < geometry.sizes[shape].faces; ++face) {
        const auto corner = [&](int index) {
            return Vec3d(
                geometry
                    .vertices[entry.first_vertex + geometry.faces[entry.first_face + face][index]]
                    .position);
        };
        areas[face] = float(length(cross(corner(1) - corner(0), corner(2) - corner(0))));
    }
    return Distribution(areas);
}

Vec3f larger_of(const Vec3f& a, const Vec3f& b) {
    return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

Vec3f largest_in(const Vec3& points, Vec3f largest) {
    const auto [x, y, z] = abs(points);
    for (int lane = 0; lane < lane_count; ++lane)
        largest = larger_of(largest, {x[lane], y[lane], z[lane]});
    return largest;
}

}  // namespace

Contacts::Binding::Binding(const MaterialTraits& traits, bool bounds_medium)
    : is_body(traits.has_subsurface || (traits.transmits && (bounds_medium || traits.ior != 1))),
      precedence(precedence_of(traits, bounds_medium)) {}

Contacts::Contacts(const TracedGeometry& traced, const std::vector<Binding>& shapes)
    : traced_(&traced) {
    if (std::ranges::none_of(shapes, &Binding::is_body)) return;
    for (const Binding& shape : shapes) precedences_.push_back(shape.precedence);
    const Geometry& geometry = traced.geometry;
    std::vector<std::vector<int>> instances(geometry.groups.size());
    instances[0] = {-1};
    for (int index = 0; const int group : geometry.instance_group)
        instances[group].push_back(index++);

    const auto for_each_body = [&](auto&& visit) {
        for (size_t index = 0; const auto& [first, count] : geometry.groups) {
            for (int shape = first; shape < first + count; ++shape) {
                if (shapes[shape].is_body &&
                    (geometry.sizes[shape].faces > 0 || geometry.shapes[shape].quadric >= 0))
                    visit(shape, instances[index]);
            }
            ++index;
        }
    };
    size_t bodies = 0;
    for_each_body([&](int, const std::vector<int>& placed) { bodies += placed.size(); });
    const int samples =
        std::clamp(int(survey_budget / std::max<size_t>(bodies, 1)), fewest_points, most_points);
    for_each_body(
        [&](int shape, const std::vector<int>& placed) { survey(shape, placed, samples); });
}

void Contacts::survey(int shape, const std::vector<int>& instances, int samples) {
    const Geometry& geometry = traced_->geometry;
    const Distribution faces = faces_by_area(geometry, shape);
    const int quadric = geometry.shapes[shape].quadric;
    const auto point_on = [&](int instance, int first) -> Hit {
        const Vec3 u = lattice_point(min(lane_index() + first, samples - 1), samples);
        const Distribution::Pick face = faces.sample(u.x);
        const Vec3 local = quadric >= 0 ? geometry.quadrics[quadric].sample_local({u.y, u.z})
                                        : Vec3(sqrt(u.y) * u.z, sqrt(u.y) * (1 - u.z), 0);
        return {shape, face.index, instance, local, 0, face.remainder};
    };
    const float scene_size = 2 * traced_->accelerator.radius();
    for (const int instance : instances) {
        Vec3f coordinates(0, 0, 0);
        for (int first = 0; first < samples; first += std::max(samples / 4, lane_count))
            coordinates =
                largest_in(geometry.surface_at(point_on(instance, first)).position, coordinates);
        // What it touches may be as large as the scene, and as roughly placed.
        const Slack<Float> widest{coordinates,
                                  6 * rounding_error * (scene_size + length(coordinates))};
        for (int first = 0; first < samples; first += lane_count) {
            const Hit hit = point_on(instance, first);
            const Surface surface = geometry.surface_at(hit);
            for (const CoincidentHit& other : probe(hit, surface, widest, both_worlds, true)) {
                const Float distance = tolerance_between(surface, other.surface, coordinates);
                for_each_lane(other.is_there, [&](int lane) {
                    note_contact(shape, other.hit.shape[lane], {coordinates, distance[lane]});
                });
            }
        }
    }
}

void Contacts::note_contact(int shape, int other, const Slack<float>& found) {
    slacks_.resize(precedences_.size(), {{0, 0, 0}, 0});
    const Slack<float>&a = slacks_[shape], &b = slacks_[other];
    slacks_[shape] =
        slacks_[other] = {larger_of(found.coordinates, larger_of(a.coordinates, b.coordinates)),
                          std::max({found.distance, a.distance, b.distance})};
}

std::vector<CoincidentHit> Contacts::find(const Hit& hit, const Surface& surface, Int ray_mask,
                                          Mask active) const {
    if (empty()) return {};
    const Slack<Float> slack = slack_of(hit.shape);
    if (none(active &= slack.distance > 0)) return {};
    return probe(hit, surface, slack, ray_mask, active);
}

std::vector<CoincidentHit> Contacts::probe(const Hit& hit, const Surface& surface,
                                           const Slack<Float>& slack, Int ray_mask,
                                           Mask active) const {
    std::vector<CoincidentHit> found;
    traced_->accelerator.is_occluded({surface.position - surface.normal * slack.distance,
                                      surface.normal, 2 * slack.distance, hit.time},
                                     active, ray_mask, [&](const Hit& met, Mask lanes) -> Mask {
                                         lanes &= (met.shape != hit.shape) |
                                                  (met.primitive != hit.primitive) |
                                                  (met.instance != hit.instance);
                                         if (any(lanes)) insert_sorted(found, met, lanes);
                                         return false;
                                     });
    for (CoincidentHit& other : found) {
        other.hit = repeat_first(other.is_there, other.hit);
        other.surface = traced_->geometry.surface_at(other.hit);
        // A surface that only crosses this one, or lies clear of it, is met in its turn.
        const Mask is_parallel = abs(dot(other.surface.normal, surface.normal)) > 0.999F;
        const Mask is_near = abs(other.hit.distance - slack.distance) <=
                             tolerance_between(surface, other.surface, slack.coordinates);
        other.is_there &= is_parallel & is_near & ~is_same_surface(other, hit, surface);
        for (const CoincidentHit& earlier : std::span(found.data(), &other))
            other.is_there &=
                ~(earlier.is_there & is_same_surface(other, earlier.hit, earlier.surface));
    }
    std::erase_if(found, [](const CoincidentHit& other) { return none(other.is_there); });
    return found;
}

Hit Contacts::foremost(Hit hit, Int ray_mask, Mask active) const {
    constexpr int opaque = std::numeric_limits<int>::max();
    Int best = gather(precedences_, max(hit.shape, 0));
    active &= (hit.shape >= 0) & (best < opaque) & (slack_of(max(hit.shape, 0)).distance > 0);
    if (none(active)) return hit;
    const Hit first = repeat_first(active, hit);
    for (CoincidentHit& other :
         find(first, traced_->geometry.surface_at(first), ray_mask, active)) {
        const Int precedence = gather(precedences_, other.hit.shape);
        const Mask wins = other.is_there & ((precedence > best) |
                                            ((precedence == best) & comes_before(other.hit, hit)));
        other.hit.distance = hit.distance;
        hit = select(wins, other.hit, hit);
        best = select(wins, precedence, best);
    }
    return hit;
}

}  // namespace scrim
