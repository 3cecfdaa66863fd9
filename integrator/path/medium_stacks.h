#pragma once

#include <map>

#include "integrator/path/path.h"
#include "scene/media/medium_set.h"

namespace scrim {

/// Where a path is: in which medium, and within which solids (Schmidt and Budge 2002, "Simple
/// nested dielectrics in ray traced images"). Each combination gets a number when it is first met,
/// so a path carries one word. A medium's own number is the place that is within no solid.
class MediumStacks {
public:
    explicit MediumStacks(const MediumSet& media);

    bool has_media() const { return !media_.empty(); }
    bool has_priorities() const { return has_priorities_; }

    Coefficients medium_at(Int place) const { return media_[medium_number(place)]; }
    void for_each_cloud(Int place, Mask active, auto&& visit) const {
        media_.for_each_cloud(medium_number(place), active, visit);
    }

    /// Over the ray's whole reach.
    Rgb transmittance_in(Int place, const Ray& ray, Mask active) const;

    /// The place of a ray that came to a shape along `arriving`, and goes on along `leaving`.
    Int beyond(Int place, const Interaction& site, const Vec3& arriving, const Vec3& leaving,
               Mask active);

    /// The same for a ray that goes straight on. Unless it `enters`, it passes through a hole,
    /// which leads out of a solid but not into it.
    Int behind(Int place, const Interaction& site, const Vec3& direction, Mask enters, Mask active);

    struct Wall {
        Mask is_buried;   // In a solid of higher priority, so that it is not there.
        Float outer_ior;  // Of the solid that it borders on; 0 for none.
    };

    Wall wall(Int place, const Interaction& site, const Vec3& arriving, Mask active) const;

private:
    struct Place {
        int medium;
        std::vector<int> solids;           // In the order of entry.
        bool is_medium_innermost = false;  // It was entered within the solids.

        Place after(int solid, bool is_leaving) const;
        bool operator<(const Place& other) const {
            return std::tie(medium, solids, is_medium_innermost) <
                   std::tie(other.medium, other.solids, other.is_medium_innermost);
        }
    };

    Int medium_number(Int place) const {
        return media_.solids().empty() ? place : gather(medium_numbers_, place);
    }
    Int after(Int place, const Interaction& site, const Vec3& leaving, Mask crosses, Mask active);
    int number_of(const Place& place);
    int uppermost(const Place& place, bool needs_priority) const;

    const MediumSet& media_;
    bool has_priorities_;
    std::vector<Place> places_;
    std::vector<int32_t> medium_numbers_;
    std::map<Place, int> numbers_;
};

}  // namespace scrim
