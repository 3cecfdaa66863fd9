#pragma once

#include <map>
#include <unordered_map>

#include "integrator/path/path.h"
#include "scene/scene.h"

namespace scrim {

/// Each path tracks the solids and fogs that it is inside (Schmidt and Budge 2002, "Simple nested
/// dielectrics in ray traced images"). Each such stack gets a number when it is first met, so a
/// path carries one word. A medium's own number is that of the stack that holds only it.
class MediumStacks {
public:
    explicit MediumStacks(const Scene& scene);

    /// Open surfaces are entered and never left, so new stacks may keep coming. Call this when no
    /// path is alive.
    void limit_memory();

    bool has_media() const { return !media_.empty(); }
    bool has_priorities() const { return media_.has_priorities(); }

    /// The sum of the homogeneous media that are there.
    Coefficients medium_at(Int stack) const {
        return gather_record<Coefficients>(coefficients_.data(), stack);
    }

    /// Calls `visit(medium, order, lanes)` for the heterogeneous ones. `order` counts from 0, or
    /// from 1 if there is a homogeneous one too.
    void for_each_cloud(Int stack, Mask active, auto&& visit) const {
        for_each_distinct(stack, active & has_clouds_, [&](int number, Mask lanes) {
            int order = max_channel(coefficients_[number].extinction) > 0 ? 1 : 0;
            for (const int cloud : stacks_[number].clouds) visit(media_[cloud], order++, lanes);
        });
    }

    Mask has_cloud(Int stack, Mask active) const {
        Mask found = false;
        for_each_cloud(stack, active, [&](const Medium&, int, Mask lanes) { found |= lanes; });
        return found;
    }

    /// Calls `visit(medium, light, lanes)` for those that glow.
    void for_each_glowing(Int stack, Mask active, auto&& visit) const {
        for_each_distinct(stack, active, [&](int number, Mask lanes) {
            for (const int cloud : stacks_[number].clouds) {
                if (media_.light_of(cloud) >= 0)
                    visit(media_[cloud], media_.light_of(cloud), lanes);
            }
        });
    }

    /// The lanes whose medium is the vacuum, or one of the stack's clouds.
    Mask holds(Int stack, Int medium, Mask active) const {
        Mask is_held = active & (medium == MediumSet::vacuum);
        for_each_distinct(stack, active & ~is_held, [&](int number, Mask lanes) {
            for (const int cloud : stacks_[number].clouds) is_held |= lanes & (medium == cloud);
        });
        return is_held;
    }

    /// Over the ray's whole length.
    Rgb transmittance_in(Int stack, const Ray& ray, Mask active) const;

    /// The stack that a camera ray starts with.
    Int at_camera(const Ray& ray);

    /// The stack of a ray that came to a shape along `arriving`, and goes on along `leaving`.
    Int beyond(Int stack, const Interaction& site, const Vec3& arriving, const Vec3& leaving,
               Mask active);

    /// The same for a ray that goes straight on. Unless it `enters`, it passes through a hole,
    /// which leads out of a solid but not into it.
    Int behind(Int stack, const Interaction& site, const Vec3& direction, Mask enters, Mask active);

    /// The stack without the fogs that these rays do not see.
    Int seen_by(Int stack, Int ray_mask, Mask active) {
        return media_.has_hidden_fogs() ? without_hidden(stack, ray_mask, active) : stack;
    }

    /// The bits of the rays that see the same fogs there as the ray of this bit.
    Int seeing_alike(Int stack, Int ray_bit, Mask active) const;

    struct Boundary {
        Mask is_false_intersection =
            false;                 // In a solid of higher priority, so that it is not there.
        Float outer_ior = 0;       // Of the solid that it borders on; 0 for none.
        Float coincident_ior = 1;  // Of the other glass that starts at the same face.
    };

    Boundary boundary(Int stack, const Interaction& site, const Vec3& arriving, Mask active);

    // Numbers differ between threads, and these translate them.
    using Interiors = std::vector<MediumSet::Interior>;  // In the order of entry.
    const Interiors& interiors_of(int stack) const { return stacks_[stack].interiors; }
    int number_of(const Interiors& interiors);

private:
    struct Stack {
        Interiors interiors;
        std::vector<int> clouds;
    };

    Int after(Int stack, const Hit& hit, const Surface& surface, const Vec3& leaving, Mask crosses,
              Mask is_hole, Mask active);
    Int after_all(Int stack, const Interaction& site, const Vec3& leaving, Mask crosses,
                  Mask is_hole, Mask active);
    Int without_hidden(Int stack, Int ray_mask, Mask active);
    Int after(Int stack, Int code, Mask active);
    void weigh_plain_glass(Boundary& boundary, const Interaction& site, Mask active) const;

    const Scene& scene_;
    const MediumSet& media_;
    bool has_clouds_ = false;
    std::vector<Stack> stacks_;
    std::vector<BasicCoefficients<float>> coefficients_;
    std::map<Interiors, int> numbers_;
    std::unordered_map<uint64_t, int> transitions_;  // By a stack, and the way past a shape.
};

}  // namespace scrim
