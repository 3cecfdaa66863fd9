#include "integrator/path/medium_stacks.h"

#include <limits>
#include <set>

namespace scrim {
namespace {

using Interior = MediumSet::Interior;

/// An open surface can be entered again and again, and never left.
constexpr int most_copies = 64;

/// How a ray leaves a surface, as bits.
enum Way { to_true_front = 1, to_shaded_front = 2, across = 4, through_hole = 8, way_count = 16 };

/// Calls `visit(stack, code, lanes)` once for each pair of the two.
void for_each_pair(Int stack, Int code, Mask active, auto&& visit) {
    for_each_distinct(stack, active, [&](int from, Mask there) {
        for_each_distinct(code, there, [&](int which, Mask lanes) { visit(from, which, lanes); });
    });
}

/// As in Mitsuba, what a shape says of the medium overrules what a ray has brought with it. Files
/// often give each shape its own copy of one medium.
void forget_named_media(std::vector<Interior>& interiors) {
    std::erase_if(interiors, [](const Interior& interior) { return !interior.is_of_material; });
}

/// A medium may be bounded by several shapes, so a ray can leave it by another than it came in by.
void leave(std::vector<Interior>& interiors, const Interior& left) {
    auto found = std::find(interiors.rbegin(), interiors.rend(), left);
    if (found == interiors.rend() && left.priority == 0)
        found = std::find_if(interiors.rbegin(), interiors.rend(), [&](const Interior& interior) {
            return interior.priority == 0 && interior.medium == left.medium;
        });
    if (found != interiors.rend()) {
        interiors.erase(found.base() - 1);
    } else if (!left.is_of_material && left.medium != MediumSet::vacuum) {
        forget_named_media(interiors);
    }
}

/// Puts a ray in a medium, unless it is there or in something that has taken that medium's place.
void ensure(std::vector<Interior>& interiors, const Interior& named) {
    const auto accounts_for_it = [&](const Interior& interior) {
        return interior.medium == named.medium || interior.exterior == named.medium;
    };
    if (named.medium == MediumSet::vacuum || std::ranges::any_of(interiors, accounts_for_it))
        return;
    forget_named_media(interiors);
    interiors.push_back(named);
}

std::vector<Interior> past(std::vector<Interior> interiors, const Interior& own, int way) {
    const Interior around{.medium = own.exterior};
    if ((way & (own.is_of_material ? to_shaded_front : to_true_front)) != 0) {
        if ((way & across) != 0) leave(interiors, own);
        ensure(interiors, around);
    } else if ((way & across) == 0) {
        if (!own.is_of_material) ensure(interiors, own);
    } else if ((way & through_hole) == 0 || !own.is_of_material) {
        ensure(interiors, around);
        std::erase_if(interiors, [&](const Interior& outer) {
            return outer.priority == 0 && outer.medium == own.exterior &&
                   outer.medium != MediumSet::vacuum;
        });
        if (!own.is_nothing() && std::ranges::count(interiors, own) < most_copies)
            interiors.push_back(own);
    }
    return interiors;
}

/// A solid without a priority is always there, so it ranks highest. Of equals the last one wins.
const Interior* uppermost(const std::vector<Interior>& interiors, bool needs_priority) {
    const Interior* best = nullptr;
    int best_rank = 1;
    for (const Interior& interior : interiors) {
        const int rank = interior.priority > 0 || needs_priority ? interior.priority
                                                                 : std::numeric_limits<int>::max();
        if (!interior.is_solid() || rank < best_rank) continue;
        best = &interior;
        best_rank = rank;
    }
    return best;
}

/// The fogs that were entered within all solids, or else what the uppermost solid holds.
std::set<int> media_in(const std::vector<Interior>& interiors) {
    std::set<int> media;
    for (const Interior& interior : interiors) {
        if (interior.is_solid()) media.clear();
        if (!interior.is_solid()) media.insert(interior.medium);
    }
    if (const Interior* solid = uppermost(interiors, false); solid != nullptr && media.empty())
        media.insert(solid->medium);
    return media;
}

/// Their phase functions become one, of the same mean cosine.
BasicCoefficients<float> mixed(const BasicCoefficients<float>& a,
                               const BasicCoefficients<float>& b) {
    const float first = mean(a.scattering), second = mean(b.scattering);
    return {a.extinction + b.extinction, a.scattering + b.scattering,
            first > 0 ? mix(a.anisotropy, b.anisotropy, second / (first + second)) : b.anisotropy};
}

}  // namespace

MediumStacks::MediumStacks(const Scene& scene) : scene_(scene), media_(scene.media()) {
    number_of({});
    for (int medium = 1; medium < media_.size(); ++medium) {
        number_of({{.medium = medium}});
        has_clouds_ |= media_[medium].heterogeneous.has_value();
    }
}

void MediumStacks::limit_memory() {
    constexpr size_t most_transitions = 1 << 14;
    if (transitions_.size() < most_transitions) return;
    transitions_.clear();
    std::erase_if(numbers_, [&](const auto& entry) { return entry.second >= media_.size(); });
    stacks_.resize(media_.size());
    coefficients_.resize(media_.size());
}

int MediumStacks::number_of(const Interiors& interiors) {
    const auto [entry, is_new] = numbers_.emplace(interiors, int(stacks_.size()));
    if (!is_new) return entry->second;
    Stack& stack = stacks_.emplace_back(Stack{interiors});
    BasicCoefficients<float>& sum = coefficients_.emplace_back();
    for (const int medium : media_in(interiors)) {
        if (media_[medium].heterogeneous) {
            stack.clouds.push_back(medium);
        } else {
            sum = mixed(sum, media_[medium].coefficients);
        }
    }
    return entry->second;
}

Rgb MediumStacks::transmittance_in(Int stack, const Ray& ray, Mask active) const {
    Rgb left = transmittance(medium_at(stack), ray.t_max);
    for_each_cloud(stack, active, [&](const Medium& cloud, int order, Mask lanes) {
        left *= cloud.heterogeneous->transmittance(ray, order, lanes);
    });
    return left;
}

Int MediumStacks::beyond(Int stack, const Interaction& site, const Vec3& arriving,
                         const Vec3& leaving, Mask active) {
    if ((!has_media() && !has_priorities()) || all(site.hit.shape < 0)) return stack;
    const Vec3& normal = site.surface.normal;
    const Mask crosses = dot(leaving, normal) * dot(arriving, normal) > 0;
    return after_all(stack, site, leaving, crosses, false, active);
}

Int MediumStacks::behind(Int stack, const Interaction& site, const Vec3& direction, Mask enters,
                         Mask active) {
    if (!has_media() && !has_priorities()) return stack;
    return after_all(stack, site, direction, true, ~enters, active);
}

/// Of coincident surfaces, a ray enters all before it leaves any, so a body of no thickness is
/// left.
Int MediumStacks::after_all(Int stack, const Interaction& site, const Vec3& leaving, Mask crosses,
                            Mask is_hole, Mask active) {
    const auto cross_others = [&](bool are_left) {
        for (const auto& [hit, surface, is_there] : site.coincident)
            stack =
                after(stack, hit, surface, leaving, true, false,
                      active & crosses & is_there & (surface.is_left_along(leaving) ^ !are_left));
    };
    cross_others(false);
    stack = after(stack, site.hit, site.surface, leaving, crosses, is_hole, active);
    cross_others(true);
    return stack;
}

Int MediumStacks::after(Int stack, const Hit& hit, const Surface& surface, const Vec3& leaving,
                        Mask crosses, Mask is_hole, Mask active) {
    const Int interior = media_.interior_of(hit.shape);
    if (none(active &= interior != 0)) return stack;
    const auto bit = [](Mask is_set, Way way) { return where(is_set, Int(int(way))); };
    const Int code = interior * int(way_count) +
                     bit(dot(leaving, surface.normal) > 0, to_true_front) +
                     bit(surface.is_left_along(leaving), to_shaded_front) + bit(crosses, across) +
                     bit(is_hole, through_hole);
    return after(stack, code, active);
}

Int MediumStacks::at_camera(const Ray& ray) {
    Int stack = scene_.camera_medium();
    for (const auto& [motion, shape] : media_.boxes_at_camera) {
        const Mask is_inside =
            max_component(abs(inverted(motion.at(ray.time)).point(ray.origin))) < 1;
        stack = after(stack, media_.interior_of(shape) * int(way_count) + int(across), is_inside);
    }
    return stack;
}

/// `code` holds an interior and a `Way`.
Int MediumStacks::after(Int stack, Int code, Mask active) {
    for_each_pair(stack, code, active, [&](int from, int which, Mask lanes) {
        const auto [known, is_new] =
            transitions_.try_emplace(uint64_t(from) << 32 | uint32_t(which));
        if (is_new)
            known->second = number_of(past(stacks_[from].interiors,
                                           media_.interior(which / way_count), which % way_count));
        stack = select(lanes, known->second, stack);
    });
    return stack;
}

Int MediumStacks::without_hidden(Int stack, Int ray_mask, Mask active) {
    constexpr uint32_t is_no_way = 1U << 31;
    for_each_pair(stack, ray_mask, active & (stack != 0), [&](int from, int rays, Mask lanes) {
        const auto [known, is_new] =
            transitions_.try_emplace(uint64_t(from) << 32 | uint32_t(rays) | is_no_way);
        if (is_new) {
            Interiors seen = stacks_[from].interiors;
            std::erase_if(seen, [&](const Interior& fog) { return (fog.hidden_from & rays) != 0; });
            known->second = number_of(seen);
        }
        stack = select(lanes, known->second, stack);
    });
    return stack;
}

Int MediumStacks::seeing_alike(Int stack, Int ray_bit, Mask active) const {
    Int alike = ~0;
    for_each_distinct(stack, active, [&](int number, Mask lanes) {
        for (const Interior& fog : stacks_[number].interiors)
            alike = select(lanes,
                           alike & select((ray_bit & fog.hidden_from) != 0, Int(fog.hidden_from),
                                          ~fog.hidden_from),
                           alike);
    });
    return alike;
}

MediumStacks::Boundary MediumStacks::boundary(Int stack, const Interaction& site,
                                              const Vec3& arriving, Mask active) {
    Boundary boundary;
    if (!site.coincident.empty()) weigh_plain_glass(boundary, site, active);
    if (!has_priorities()) return boundary;
    const Int outside =
        behind(stack, site, arriving, true, active & site.surface.is_left_along(arriving));
    const Int interior = media_.interior_of(site.hit.shape);
    for_each_pair(stack, outside, active, [&](int before, int beyond, Mask there) {
        const Interiors& known = stacks_[before].interiors;
        const Interior* neighbour = uppermost(stacks_[beyond].interiors, true);
        for_each_distinct(interior, there, [&](int which, Mask lanes) {
            const Interior& own = media_.interior(which);
            if (own.priority == 0) return;
            // Among equals, the solid that a ray leaves may not be the one that fills the space.
            const bool leaves_known = before != beyond && std::ranges::count(known, own) > 0;
            const Interior& inner = leaves_known ? *uppermost(known, true) : own;
            if (neighbour != nullptr && (neighbour->priority > own.priority || *neighbour == inner))
                boundary.is_false_intersection |= lanes;
            boundary.outer_ior =
                select(lanes, neighbour != nullptr ? neighbour->ior : 0, boundary.outer_ior);
            boundary.coincident_ior = select(lanes, inner.ior / own.ior, boundary.coincident_ior);
        });
    });
    return boundary;
}

/// Glass without a priority is on no stack, and its relative indices multiply. Where two that stand
/// in air are flush, or one is there twice, light bends only once.
void MediumStacks::weigh_plain_glass(Boundary& boundary, const Interaction& site,
                                     Mask active) const {
    const auto for_each_glass = [&](Int shape, Mask lanes, auto&& visit) {
        for_each_distinct(scene_.material_of(shape), lanes, [&](int material, Mask own) {
            visit(scene_.materials()[material]->traits(), own);
        });
    };
    constexpr float air = 1.01F;
    Float outer = 1;
    for_each_glass(site.hit.shape, active, [&](const MaterialTraits& own, Mask lanes) {
        outer = select(lanes, own.outer_ior, outer);
    });
    const Mask is_in_air = outer < air;
    const Vec3 outwards =
        site.surface.normal * sign(dot(site.surface.normal, site.surface.shading_normal));
    for (const CoincidentHit& other : site.coincident) {
        const Mask is_flush = other.surface.is_left_along(outwards);
        for_each_glass(
            other.hit.shape, other.is_there, [&](const MaterialTraits& traits, Mask lanes) {
                if (!traits.refracts()) return;
                const float eta = traits.ior / traits.outer_ior;
                const Mask bends = lanes & ~(is_flush & is_in_air & (traits.outer_ior < air));
                boundary.coincident_ior *= select(lanes & ~bends, eta, 1);
                outer *= select(bends, select(is_flush, 1 / eta, eta), 1);
                boundary.outer_ior = select(bends, outer, boundary.outer_ior);
            });
    }
}

}  // namespace scrim
