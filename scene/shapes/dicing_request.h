#pragma once

#include "scene/dicing/diced_surface.h"
#include "scene/shapes/shape.h"

namespace scrim {

/// The materials of a mesh, by the values of its `material_primvar`.
struct FaceMaterials {
    std::map<int, MaterialPtr> by_number;
    std::optional<int> only;  // The other faces are left out.

    bool splits() const { return !by_number.empty() || only; }
    MaterialPtr of(int number) const {
        return by_number.contains(number) ? by_number.at(number) : nullptr;
    }

    /// Those that a mesh has, in order.
    static std::vector<int> numbers_in(const Primvars& primvars);
};

/// What a shape says about subdivision and displacement.
class DicingRequest {
public:
    /// A quadric is smooth already, and can only be displaced.
    DicingRequest(Parameters& in, bool is_quadric = false);

    explicit operator bool() const { return is_subdivided() || bool(recipe_.displacement); }
    bool is_subdivided() const { return rules_.scheme != Subdivision::none; }
    bool needs_fans() const { return rules_.scheme == Subdivision::catmull_clark; }

    struct Shading {
        bool is_faceted = false, has_smooth_tangents = false;
    };

    /// `make_cage` gives a mesh in object space.
    ObjectPtr make(const ShapeMaker& maker, const std::function<Mesh()>& make_cage,
                   const FaceMaterials& materials, const Shading& shading) const;

    /// For a sphere or a cylinder. `placement` comes before `to_world`.
    ObjectPtr make_quadric(const ShapeMaker& maker, Quadric::Form form,
                           const PreciseTransform& placement);

private:
    RetainedCage cage_of(const ShapeMaker& maker, const Mesh& mesh) const;

    Parameters& in_;
    Cage::Rules rules_;
    DicingRecipe recipe_;
    DicingRate rate_;
    bool follows_view_;
};

}  // namespace scrim
