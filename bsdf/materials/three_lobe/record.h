// A three-lobe surface as seen from one direction, and the two ways to layer such surfaces.
#pragma once

#include "bsdf/lobes/gaussian.h"
#include "bsdf/lobes/lobe_stack.h"

namespace scrim::three_lobe {

struct Highlight {
    Schlick color;
    Float cone;
};

struct Highlights {
    Highlight specular, reflection;
    Vec3 normal;  // Here and below: in the frame that faces the viewer, at any length.
    Vec2 grain;   // The anisotropy, at twice the angle of its axis, so that it can be blended.
};

struct Front {
    Schlick diffuse;
    Vec3 diffuse_normal;
    Highlights highlights;
};

/// The light that is not reflected.
struct Back {
    Schlick diffuse;
    Highlight specular, refraction;
    Rgb through;  // As if nothing were there.

    Rgb subsurface;  // What a random walk would return from a thick slab,
    Float entering;  // of this much.
    Rgb radius;
};

/// Its size does not depend on the number of layers in it.
struct LayeredClosure {
    Front front;
    Highlights coats;  // All coats share this pair.
    Back back;

    /// No surface at all.
    static LayeredClosure hole();
};

/// Layers surfaces for one view, whose Schlick weight is given.
class Layering {
public:
    explicit Layering(Float view_weight) : view_weight_(view_weight) {}

    LayeredClosure blended(const LayeredClosure& lower, const LayeredClosure& upper,
                           Float presence) const;

    /// `exit` is what the upper layer lets through, by the light's angle.
    LayeredClosure coated(const LayeredClosure& lower, const LayeredClosure& upper,
                          const Schlick& exit) const;

private:
    struct Passage;

    Float energy_of(const Highlight& highlight) const {
        return mean(highlight.color(view_weight_));
    }
    Highlight merged(const Highlight& a, const Highlight& b) const;
    Highlights merged(const Highlights& a, const Highlights& b) const;
    Highlights under(const Passage& passage, const Highlights& lower) const;
    Back under(const Passage& passage, const Back& lower, const Back& upper,
               const Schlick& exit) const;

    Float view_weight_;
};

/// Blending normals can turn a highlight towards grazing without dimming what lies under it. This
/// dims the highlights by what they would gain.
void limit_energy(LayeredClosure& closure, const Vec3& to_viewer);

/// Which parts of a record are in use.
struct Parts {
    bool has_coats = false, transmits = false, has_subsurface = false, has_normals = false;
};

/// `at` faces the viewer.
void add_lobes_of(const LayeredClosure& closure, Parts parts, const SurfacePoint& at,
                  LobeStack& lobes);

}  // namespace scrim::three_lobe
