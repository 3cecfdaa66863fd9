#pragma once

#include <map>

#include "integrator/path/path.h"
#include "scene/media/medium_set.h"

namespace scrim {

/// For nested dielectrics, each path tracks the medium and the solids that it is inside (Schmidt
/// and Budge 2002, "Simple nested dielectrics in ray traced images"). Each such stack gets a number
/// when it is first met, so a path carries one word. A medium's own number is that of its stack
/// with no solid.
class MediumStacks {
public:
    explicit MediumStacks(const MediumSet& media);

    bool has_media() const { return !media_.empty(); }
    bool has_priorities() const { return has_priorities_; }

    Coefficients medium_at(Int stack) const { return media_[medium_number(stack)]; }
    void for_each_cloud(Int stack, Mask active, auto&& visit) const {
        media_.for_each_cloud(medium_number(stack), active, visit);
    }

    /// Over the ray's whole length.
    Rgb transmittance_in(Int stack, const Ray& ray, Mask active) const;

    /// The stack of a ray that came to a shape along `arriving`, and goes on along `leaving`.
    Int beyond(Int stack, const Interaction& site, const Vec3& arriving, const Vec3& leaving,
               Mask active);

    /// The same for a ray that goes straight on. Unless it `enters`, it passes through a hole,
    /// which leads out of a solid but not into it.
    Int behind(Int stack, const Interaction& site, const Vec3& direction, Mask enters, Mask active);

    struct Boundary {
        Mask is_false_intersection;  // In a solid of higher priority, so that it is not there.
        Float outer_ior;             // Of the solid that it borders on; 0 for none.
    };

    Boundary boundary(Int stack, const Interaction& site, const Vec3& arriving, Mask active) const;

private:
    struct Stack {
        int medium;
        std::vector<int> solids;           // In the order of entry.
        bool is_medium_innermost = false;  // It was entered within the solids.

        Stack after(int solid, bool is_leaving) const;
        bool operator<(const Stack& other) const {
            return std::tie(medium, solids, is_medium_innermost) <
                   std::tie(other.medium, other.solids, other.is_medium_innermost);
        }
    };

    Int medium_number(Int stack) const {
        return media_.solids().empty() ? stack : gather(medium_numbers_, stack);
    }
    Int after(Int stack, const Interaction& site, const Vec3& leaving, Mask crosses, Mask active);
    int number_of(const Stack& stack);
    int uppermost(const Stack& stack, bool needs_priority) const;

    const MediumSet& media_;
    bool has_priorities_;
    std::vector<Stack> stacks_;
    std::vector<int32_t> medium_numbers_;
    std::map<Stack, int> numbers_;
};

}  // namespace scrim
