#include "scene/accel/contacts.h"

#include "bsdf/material.h"
#include "core/sampling/distribution.h"
#include "core/sampling/sobol.h"

namespace scrim {
namespace {

/// Points on all bodies together, and on one. Other shapes get the fewest, which is enough for
/// those that are small beside what they touch.
constexpr int survey_budget = 1 << 18;
constexpr int fewest_points = 32, most_points = 4096;

/// What stops light comes before what bends it, and the edge of a fog last.
enum Precedence {
    fog,
    translucent,
    first_priority,
    plain_glass = std::numeric_limits<int>::max() - 5,
    subsurface_body,
    back_of_cutout,
    opaque,
    opaque_light,
    front_of_cutout
};

/// The widest gap that rounding alone can leave between two surfaces.
Float tolerance_between(const Surface& a, const Surface& b, const Vec3& coordinates) {
    return 3 * max(error_bound_for(a.normal, coordinates), max(a.error_bound, b.error_bound));
}

Mask comes_before(const Hit& a, const Hit& b) {
    const Mask is_earlier_copy =
        (a.instance < b.instance) | ((a.instance == b.instance) & (a.primitive < b.primitive));
    return (a.shape < b.shape) | ((a.shape == b.shape) & is_earlier_copy);
}

Mask outranks(Int precedence, const Hit& hit, Int rival_precedence, const Hit& rival) {
    return (precedence > rival_precedence) |
           ((precedence == rival_precedence) & comes_before(hit, rival));
}

Mask is_on_same_shape(const Hit& a, const Hit& b) {
    return (a.shape == b.shape) & (a.instance == b.instance);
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

/// As are two triangles for a ray through their edge, or a face that a mesh has twice. Parts of a
/// mesh that are flush share no vertex.
Mask is_same_surface(const Geometry& geometry, const CoincidentHit& a, const Hit& hit,
                     const Surface& surface) {
    const Mask is_twin =
        a.is_there & is_on_same_shape(a.hit, hit) & (dot(a.surface.normal, surface.normal) > 0);
    if (none(is_twin)) return is_twin;
    const auto corners_of = [&](const Hit& own) {
        return gather_rows<std::array<Int, 3>>([&](int lane) {
            const int shape = is_twin[lane] ? own.shape[lane] : 0;
            const int face = is_twin[lane] && geometry.meshes[shape] ? own.primitive[lane] : 0;
            return reinterpret_cast<const float*>(&geometry.arrays[shape].faces[face]);
        });
    };
    const auto [u, v, w] = a.hit.local;
    Mask is_joined = min(min(u, v), 1 - u - v) < 2e-5F;
    const std::array<Int, 3> others = corners_of(hit);
    for (const Int corner : corners_of(a.hit))
        is_joined |= (corner == others[0]) | (corner == others[1]) | (corner == others[2]);
    return is_twin & is_joined;
}

Distribution faces_by_area(const Geometry& geometry, int shape) {
    std::vector<float> areas(std::max(geometry.sizes[shape].faces, 1));
    for (int face = 0; face < geometry.sizes[shape].faces; ++face) {
        const auto [a, b, c] = geometry.corners_of(shape, face);
        areas[face] = float(length(cross(Vec3d(b) - Vec3d(a), Vec3d(c) - Vec3d(a))));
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

Contacts::Binding::Binding(const MaterialTraits& traits, bool bounds_medium, bool is_light)
    : is_body(traits.has_subsurface || (traits.transmits && (bounds_medium || traits.refracts()))),
      is_cutout(!is_body && traits.see_through != MaterialTraits::SeeThrough::never),
      precedence(bounds_medium ? fog : translucent) {
    if (traits.solid || traits.refracts()) precedence = plain_glass;
    if (traits.solid && traits.solid->priority > 0)
        precedence =
            first_priority + std::min(traits.solid->priority, plain_glass - first_priority) - 1;
    if (!traits.transmits) precedence = is_light ? opaque_light : opaque;
    if (traits.has_subsurface) precedence = subsurface_body;
    if (is_cutout) precedence = back_of_cutout;
}

Contacts::Contacts(const TracedGeometry& traced, const std::vector<Binding>& shapes)
    : traced_(&traced) {
    if (std::ranges::none_of(shapes,
                             [](const Binding& shape) { return shape.is_body || shape.is_cutout; }))
        return;
    for (const Binding& shape : shapes) {
        precedences_.push_back(shape.precedence);
        are_bodies_.push_back(int(shape.is_body));
    }
    const Geometry& geometry = traced.geometry;
    const auto instances = geometry.instances.by_group(geometry.groups.size());

    const auto for_each_shape = [&](auto&& visit) {
        for (size_t index = 0; const auto& [first, count] : geometry.groups) {
            for (int shape = first; shape < first + count; ++shape) {
                if (geometry.curves_of_shape[shape] < 0) visit(shape, instances[index]);
            }
            ++index;
        }
    };
    size_t bodies = 1, all = 0;
    for_each_shape([&](int shape, const std::vector<int>& placed) {
        bodies += shapes[shape].is_body ? placed.size() : 0;
        all += placed.size();
    });
    const int on_body = std::clamp(int(survey_budget / bodies), fewest_points, most_points);
    for_each_shape([&](int shape, const std::vector<int>& placed) {
        // A forest's leaves would take longer than its BVH.
        if (shapes[shape].is_body || placed.size() == 1 || all * fewest_points <= survey_budget)
            survey(shapes, shape, placed, shapes[shape].is_body ? on_body : fewest_points);
    });
}

void Contacts::survey(const std::vector<Binding>& shapes, int shape,
                      const std::vector<int>& instances, int samples) {
    const Geometry& geometry = traced_->geometry;
    const auto is_passable = [&](int index) {
        return shapes[index].is_body || shapes[index].is_cutout;
    };
    const int quadric = geometry.shapes[shape].quadric,
              face_count = std::max(geometry.sizes[shape].faces, 1);
    // Areas take a pass over all faces, which only a body is worth.
    const Distribution faces =
        shapes[shape].is_body ? faces_by_area(geometry, shape) : Distribution();
    const auto point_on = [&](int instance, int first) -> Hit {
        const Vec3 u = lattice_point(min(lane_index() + first, samples - 1), samples);
        const Int face = shapes[shape].is_body ? faces.sample(u.x).index
                                               : min(Int(u.x * face_count), face_count - 1);
        const Vec3 local = quadric >= 0 ? geometry.quadrics[quadric].sample_local({u.y, u.z})
                                        : Vec3(sqrt(u.y) * u.z, sqrt(u.y) * (1 - u.z), 0);
        return {shape, face, instance, local, 0, u.x};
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
                    if (is_passable(shape) || is_passable(other.hit.shape[lane]))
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
    const auto collect = [&](const Hit& met, Mask lanes) -> Mask {
        lanes &= ~is_on_same_shape(met, hit) | (met.primitive != hit.primitive);
        if (any(lanes)) insert_sorted(found, met, lanes);
        return false;
    };
    const Vec3 start = surface.position - surface.normal * slack.distance;
    traced_->accelerator.is_occluded({start, surface.normal, 2 * slack.distance, hit.time}, active,
                                     ray_mask, collect);
    const Geometry& geometry = traced_->geometry;
    for (CoincidentHit& other : found) {
        other.hit = repeat_first(other.is_there, other.hit);
        other.surface = geometry.surface_at(other.hit);
        // A surface that only crosses this one, or lies clear of it, is met in its turn. So is the
        // back of a thin pane, if a ray can start between the two.
        const Float tolerance = select(
            is_on_same_shape(other.hit, hit), max(surface.error_bound, other.surface.error_bound),
            tolerance_between(surface, other.surface, slack.coordinates));
        other.is_there &= (abs(dot(other.surface.normal, surface.normal)) > 0.999F) &
                          (abs(other.hit.distance - slack.distance) <= tolerance);
        other.is_there &= ~is_same_surface(geometry, other, hit, surface);
        for (const CoincidentHit& earlier : std::span(found.data(), &other))
            other.is_there &= ~(earlier.is_there &
                                is_same_surface(geometry, other, earlier.hit, earlier.surface));
        other.hit.distance = hit.distance;
    }
    std::erase_if(found, [](const CoincidentHit& other) { return none(other.is_there); });
    return found;
}

Int Contacts::precedence_at(const Hit& hit, const Surface& surface, const Vec3& direction) const {
    const Int precedence = gather(precedences_, hit.shape);
    return select((precedence == int(back_of_cutout)) & surface.is_left_along(-direction),
                  int(front_of_cutout), precedence);
}

Hit Contacts::foremost(Hit hit, const Vec3& direction, Int ray_mask, Mask active) const {
    active &= (hit.shape >= 0) & (slack_of(max(hit.shape, 0)).distance > 0);
    if (none(active)) return hit;
    const Hit first = repeat_first(active, hit);
    const Surface surface = traced_->geometry.surface_at(first);
    const Int own = precedence_at(first, surface, direction);
    Int best = own;
    Hit chosen = first;
    for (const CoincidentHit& other : find(first, surface, ray_mask, active)) {
        const Int precedence = precedence_at(other.hit, other.surface, direction);
        const Mask wins = other.is_there & outranks(precedence, other.hit, best, chosen);
        chosen = select(wins, other.hit, chosen);
        best = select(wins, precedence, best);
    }
    if (none(active &= (best != own) | ~is_on_same_shape(chosen, first))) return hit;

    // At a rim the other may not find this one in turn, and a ray would then meet this one again.
    for (const CoincidentHit& other :
         find(chosen, traced_->geometry.surface_at(chosen), ray_mask, active))
        hit = select(other.is_there & is_on_same_shape(other.hit, first), chosen, hit);
    return hit;
}

Hit Contacts::beneath(const Hit& hit, const Surface& surface, std::span<const CoincidentHit> others,
                      const Vec3& direction) const {
    Hit next{.shape = -1};
    Int best = -1;
    for (const CoincidentHit& other : others) {
        const Int precedence = precedence_at(other.hit, other.surface, direction);
        const Mask wins =
            other.is_there & ~is_body(hit.shape) & outranks(precedence, other.hit, best, next) &
            outranks(precedence_at(hit, surface, direction), hit, precedence, other.hit);
        next = select(wins, other.hit, next);
        best = select(wins, precedence, best);
    }
    return next;
}

}  // namespace scrim
