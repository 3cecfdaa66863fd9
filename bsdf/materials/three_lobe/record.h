// A three-lobe surface as seen from one direction, and the two ways to layer such surfaces.
#pragma once

#include "bsdf/lobes/gaussian.h"
#include "bsdf/lobes/lobe_stack.h"

namespace scrim::three_lobe {

inline Schlick flat(const Rgb& color) { return {color, color}; }

struct Highlight {
    Schlick color;
    Float cone;
};

struct Highlights {
    Highlight specular, reflection;
    Vec3 normal;  // Here and below: in the frame that faces the viewer, at any length.
    Vec2 grain;   // The anisotropy, at twice the angle of its axis, so that it can be blended.

    Float anisotropy() const { return sqrt(square(grain.x) + square(grain.y)); }

    /// With its x along the grain.
    SurfacePoint turned(const SurfacePoint& at) const {
        const Mask has_grain = anisotropy() > 0;
        if (none(has_grain)) return at;
        return at.turned_by(where(has_grain, 0.5F * turns_of(grain.x, grain.y)));
    }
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
    Rgb reflected;  // What the other lobes leave for the highlights.

    /// No surface at all.
    static LayeredClosure hole();
};

/// What a coat lets through on the light's side.
struct Exit {
    Schlick diffuse;   // By the light's angle.
    Float highlights;  // Over what it lets through on the viewer's.
};

/// Layers surfaces for one view, whose Schlick weight is given.
class Layering {
public:
    explicit Layering(Float view_weight) : view_weight_(view_weight) {}

    LayeredClosure blended(const LayeredClosure& lower, const LayeredClosure& upper,
                           Float presence) const;

    LayeredClosure coated(const LayeredClosure& lower, const LayeredClosure& upper,
                          const Exit& exit) const;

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

/// Which parts of a record are in use.
struct Parts {
    bool has_coats = false, transmits = false, has_subsurface = false, has_normals = false;
    bool conserves_energy = false;
};

/// Merging highlights changes their normals and cones, and so their albedo. This scales them back
/// to what was left for them.
void match_energy(LayeredClosure& closure, Parts parts, const SurfacePoint& facing);

/// `at` faces the viewer.
void add_lobes_of(const LayeredClosure& closure, Parts parts, const SurfacePoint& at,
                  LobeStack& lobes);

}  // namespace scrim::three_lobe
