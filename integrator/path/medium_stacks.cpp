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

/// Calls `visit(stack, code, lanes)` once for each pair of the two.
void for_each_pair(Int stack, Int code, Mask active, auto&& visit) {
    for_each_distinct(stack, active, [&](int from, Mask there) {
        for_each_distinct(code, there, [&](int which, Mask lanes) { visit(from, which, lanes); });
    });
}

}  // namespace

MediumStacks::Stack MediumStacks::Stack::after(int solid, bool is_leaving) const {
    Stack next = *this;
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

int MediumStacks::number_of(const Stack& stack) {
    if (const auto found = numbers_.find(stack); found != numbers_.end()) return found->second;
    const int solid = uppermost(stack, false);
    medium_numbers_.push_back(
        solid < 0 || stack.is_medium_innermost ? stack.medium : media_.solids()[solid].medium);
    stacks_.push_back(stack);
    return numbers_[stack] = int(stacks_.size()) - 1;
}

/// A solid without a priority is always there, so it ranks highest. Of equals the last one wins.
int MediumStacks::uppermost(const Stack& stack, bool needs_priority) const {
    int best = MediumSet::no_solid;
    int best_rank = 1;
    for (const int solid : stack.solids) {
        const int priority = media_.solids()[solid].priority;
        const int rank =
            priority > 0 || needs_priority ? priority : std::numeric_limits<int>::max();
        if (rank < best_rank) continue;
        best = solid;
        best_rank = rank;
    }
    return best;
}

Rgb MediumStacks::transmittance_in(Int stack, const Ray& ray, Mask active) const {
    Rgb left = transmittance(medium_at(stack), ray.t_max);
    for_each_cloud(stack, active, [&](const HeterogeneousMedium& heterogeneous, Mask lanes) {
        left *= heterogeneous.transmittance(ray, lanes);
    });
    return left;
}

Int MediumStacks::beyond(Int stack, const Interaction& site, const Vec3& arriving,
                         const Vec3& leaving, Mask active) {
    if (!has_media() && !has_priorities_) return stack;
    const Vec3& normal = site.surface.normal;
    return after(stack, site, leaving, dot(leaving, normal) * dot(arriving, normal) > 0, active);
}

Int MediumStacks::behind(Int stack, const Interaction& site, const Vec3& direction, Mask enters,
                         Mask active) {
    if (!has_media() && !has_priorities_) return stack;
    return after(stack, site, direction, enters | is_leaving_solid(site.surface, direction),
                 active);
}

Int MediumStacks::after(Int stack, const Interaction& site, const Vec3& leaving, Mask crosses,
                        Mask active) {
    if (all(site.hit.shape < 0)) return stack;
    const Mask is_outward = dot(leaving, site.surface.normal) > 0;
    const Int named = media_.named_by(site.hit.shape, is_outward);
    if (media_.solids().empty()) return select(named < 0, stack, named);

    Int next = stack;
    const Int solid = media_.solid_of(site.hit.shape);
    const Int side = named * 2 + where(~is_outward & (solid < 0), Int(1));
    for_each_pair(stack, side, active & (named >= 0), [&](int from, int which, Mask lanes) {
        next = select(lanes, number_of({which / 2, stacks_[from].solids, which % 2 == 1}), next);
    });
    const Int code = solid * 2 + where(is_leaving_solid(site.surface, leaving), Int(1));
    for_each_pair(
        next, code, active & crosses & (solid >= 0), [&](int from, int which, Mask lanes) {
            next = select(lanes, number_of(stacks_[from].after(which / 2, which % 2 == 1)), next);
        });
    return next;
}

MediumStacks::Boundary MediumStacks::boundary(Int stack, const Interaction& site,
                                              const Vec3& arriving, Mask active) const {
    Boundary boundary{false, 0};
    if (!has_priorities_) return boundary;
    const Int solid = media_.solid_of(site.hit.shape);
    const Int code = solid * 2 + where(is_leaving_solid(site.surface, arriving), Int(1));
    for_each_pair(stack, code, active & (solid >= 0), [&](int from, int which, Mask lanes) {
        const int own = which / 2;
        const int priority = media_.solids()[own].priority;
        const int outer =
            uppermost(which % 2 == 1 ? stacks_[from].after(own, true) : stacks_[from], true);
        if (priority == 0 || outer == MediumSet::no_solid) return;
        const MediumSet::NestedDielectric& neighbour = media_.solids()[outer];
        if (neighbour.priority > priority || outer == own) boundary.is_false_intersection |= lanes;
        boundary.outer_ior = select(lanes, neighbour.ior, boundary.outer_ior);
    });
    return boundary;
}

}  // namespace scrim
