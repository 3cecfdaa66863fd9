#pragma once

#include "core/geometry/surface.h"

namespace scrim {

/// What `Material::add_lobes` is asked for. Most materials add the same lobes in every mode.
enum class ShadingMode {
    scatter,
    shadow,           // Only transparent lobes are read, so the others may be left out.
    subsurface_exit,  // The path comes from under the surface. Only `subsurface` lobes are kept.
    real_time,        // A `kulla_conty` adds its controls, and no lobes.
};

/// The one wavelength that a path follows from its first dispersive refraction on. It is a single
/// word, since light paths store it.
struct PathWavelength {
    Float code = -1;  // By default there is none, and nothing disperses.

    /// One that the path will keep if it refracts here.
    static PathWavelength proposed(Float u) { return {min(u, 1 - 0x1p-23F)}; }
    PathWavelength kept() const { return {1 + u()}; }

    Mask is_given() const { return code >= 0; }
    Mask is_kept() const { return code >= 1; }  // The path already carries its colour.

    /// For a `WavelengthSampler`.
    Float u() const { return fract(code); }
};

/// What a material may know of the path that reached it. The integrator fills in only the parts
/// that the material's traits ask for.
struct ShadingContext {
    Float choice = -1;         // A uniform number to pick a layer by. Below 0 asks for their blend.
    Float outer_ior = 0;       // Of the solid that borders on this one here; 0 if there is none.
    Float coincident_ior = 1;  // Of other glass that starts at the same face.
    PathWavelength wavelength;

    bool scales_radiance = true;  // See Scene.
    float radiance_ior = 0;       // That of the outermost material; see MaterialTraits.
    ShadingMode mode = ShadingMode::scatter;
    bool is_on_light_path = false;  // Light comes from the side that is called the viewer's.

    // For the biased overrides of alShaders.
    Float glossy_alpha = 0;  // Of the last glossy bounce.
    Mask is_after_diffuse = false;
    Mask has_refracted = false;
    Mask is_from_hair = false, is_from_hair_twice = false;  // At the last one or two vertices.
    Mask has_transparent_shadows = false;  // Glass that asks for them is a thin sheet to this ray.

    Float outer_ior_or(Float own) const { return select(outer_ior > 0, outer_ior, own); }
    float radiance_ior_or(float own) const { return radiance_ior > 0 ? radiance_ior : own; }
};

inline const ShadingContext default_shading{};

/// A surface as a material sees it. Materials that wrap others hand on a changed copy.
struct SurfacePoint {
    const Surface& surface;
    Frame frame;     // The shading frame: +z is the normal, and +x follows u.
    Vec3 to_viewer;  // In that frame.
    const ShadingContext& shading = default_shading;

    static SurfacePoint seen_from(const Vec3& to_viewer, const Surface& surface,
                                  const ShadingContext& shading = default_shading) {
        const Frame frame = Frame::around(surface.shading_normal, surface.dp_du);
        return {surface, frame, frame.to_local(to_viewer), shading};
    }

    /// Radiance changes across the surface by the square of this. `eta` is the far side's index
    /// over that of the viewer's.
    Float radiance_eta(Float eta) const {
        if (!shading.scales_radiance) return 1;
        return select(to_viewer.z < 0, eta / shading.coincident_ior, eta * shading.coincident_ior);
    }

    /// The mirror image in the tangent plane, in which the viewer is on the front.
    SurfacePoint facing_viewer() const {
        const Float side = sign(to_viewer.z);
        return {surface,
                {frame.tangent, frame.bitangent, frame.normal * side},
                {to_viewer.x, to_viewer.y, to_viewer.z * side},
                shading};
    }

    /// A frame in which reflection lobes scatter to the far side of the surface.
    SurfacePoint seen_through() const {
        return {surface, {frame.tangent, frame.bitangent, -frame.normal}, to_viewer, shading};
    }

    /// The same point with another normal, which is given in the present frame.
    SurfacePoint tilted_to(const Vec3& normal) const {
        return within(Frame::around(normal, {1, 0, 0}));
    }

    /// With the tangent turned towards the bitangent.
    SurfacePoint turned_by(Float turns) const {
        const auto [sin, cos] = sin_cos_turns(turns);
        return within({{cos, sin, 0}, {-sin, cos, 0}, {0, 0, 1}});
    }

    /// In another frame, which is given in the present one.
    SurfacePoint within(const Frame& local) const {
        return {surface,
                {frame.to_world(local.tangent), frame.to_world(local.bitangent),
                 frame.to_world(local.normal)},
                local.to_local(to_viewer),
                shading};
    }
};

}  // namespace scrim
