#include "integrator/path/medium_stacks.h"

#include <limits>

namespace scrim {
namespace {

/// Open surfaces are entered and never left, so there must be an end to remembering them.
constexpr size_t most_solids = 8;

/// By the side that the material takes for its front, even where a mesh is wound the other way.
Mask is_leaving_solid(const Surface& surface, const Vec3& direction) {
    return dot(direction, surface.normal) * dot(surface.shading_normal, surface.normal) > 0;
}

/// Calls `visit(place, code, lanes)` once for each pair of the two.
void for_each_pair(Int place, Int code, Mask active, auto&& visit) {
    for_each_distinct(place, active, [&](int from, Mask there) {
        for_each_distinct(code, there, [&](int which, Mask lanes) { visit(from, which, lanes); });
    });
}

}  // namespace

MediumStacks::Place MediumStacks::Place::after(int solid, bool is_leaving) const {
    Place next = *this;
    if (!is_leaving) {
        next.is_medium_innermost = false;
        if (solids.size() == most_solids) next.solids.erase(next.solids.begin());
        next.solids.push_back(solid);
    } else if (const auto found = std::ranges::find(next.solids, solid);
               found != next.solids.end()) {
        next.solids.erase(found);
    }
    return next;
}

MediumStacks::MediumStacks(const MediumSet& media)
    : media_(media),
      has_priorities_(std::ranges::any_of(
          media.solids(),
          [](const MediumSet::NestedDielectric& solid) { return solid.priority > 0; })) {
    for (int medium = 0; medium < media.size(); ++medium) number_of({medium, {}});
}

int MediumStacks::number_of(const Place& place) {
    if (const auto found = numbers_.find(place); found != numbers_.end()) return found->second;
    const int solid = uppermost(place, false);
    medium_numbers_.push_back(
        solid < 0 || place.is_medium_innermost ? place.medium : media_.solids()[solid].medium);
    places_.push_back(place);
    return numbers_[place] = int(places_.size()) - 1;
}

/// A solid without a priority is always there, so it ranks highest. Of equals the last one wins.
int MediumStacks::uppermost(const Place& place, bool needs_priority) const {
    int best = MediumSet::no_solid;
    int best_rank = 1;
    for (const int solid : place.solids) {
        const int priority = media_.solids()[solid].priority;
        const int rank =
            priority > 0 || needs_priority ? priority : std::numeric_limits<int>::max();
        if (rank < best_rank) continue;
        best = solid;
        best_rank = rank;
    }
    return best;
}

Rgb MediumStacks::transmittance_in(Int place, const Ray& ray, Mask active) const {
    Rgb left = transmittance(medium_at(place), ray.t_max);
    for_each_cloud(place, active, [&](const HeterogeneousMedium& cloud, Mask lanes) {
        left *= cloud.transmittance(ray, lanes);
    });
    return left;
}

Int MediumStacks::beyond(Int place, const Interaction& site, const Vec3& arriving,
                         const Vec3& leaving, Mask active) {
    if (!has_media() && !has_priorities_) return place;
    const Vec3& normal = site.surface.normal;
    return after(place, site, leaving, dot(leaving, normal) * dot(arriving, normal) > 0, active);
}

Int MediumStacks::behind(Int place, const Interaction& site, const Vec3& direction, Mask enters,
                         Mask active) {
    if (!has_media() && !has_priorities_) return place;
    return after(place, site, direction, enters | is_leaving_solid(site.surface, direction),
                 active);
}

Int MediumStacks::after(Int place, const Interaction& site, const Vec3& leaving, Mask crosses,
                        Mask active) {
    if (all(site.hit.shape < 0)) return place;
    const Mask is_outward = dot(leaving, site.surface.normal) > 0;
    const Int named = media_.named_by(site.hit.shape, is_outward);
    if (media_.solids().empty()) return select(named < 0, place, named);

    Int next = place;
    const Int solid = media_.solid_of(site.hit.shape);
    const Int side = named * 2 + where(~is_outward & (solid < 0), Int(1));
    for_each_pair(place, side, active & (named >= 0), [&](int from, int which, Mask lanes) {
        next = select(lanes, number_of({which / 2, places_[from].solids, which % 2 == 1}), next);
    });
    const Int code = solid * 2 + where(is_leaving_solid(site.surface, leaving), Int(1));
    for_each_pair(
        next, code, active & crosses & (solid >= 0), [&](int from, int which, Mask lanes) {
            next = select(lanes, number_of(places_[from].after(which / 2, which % 2 == 1)), next);
        });
    return next;
}

MediumStacks::Wall MediumStacks::wall(Int place, const Interaction& site, const Vec3& arriving,
                                      Mask active) const {
    Wall wall{false, 0};
    if (!has_priorities_) return wall;
    const Int solid = media_.solid_of(site.hit.shape);
    const Int code = solid * 2 + where(is_leaving_solid(site.surface, arriving), Int(1));
    for_each_pair(place, code, active & (solid >= 0), [&](int from, int which, Mask lanes) {
        const int own = which / 2;
        const int priority = media_.solids()[own].priority;
        const int outer =
            uppermost(which % 2 == 1 ? places_[from].after(own, true) : places_[from], true);
        if (priority == 0 || outer == MediumSet::no_solid) return;
        const MediumSet::NestedDielectric& neighbour = media_.solids()[outer];
        if (neighbour.priority > priority || outer == own) wall.is_buried |= lanes;
        wall.outer_ior = select(lanes, neighbour.ior, wall.outer_ior);
    });
    return wall;
}

}  // namespace scrim
