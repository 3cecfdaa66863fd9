#pragma once

#include <optional>

#include "bsdf/light_group.h"
#include "bsdf/lobes/lobe_stack.h"
#include "bsdf/ray_controls.h"
#include "core/plugin/plugin.h"

namespace scrim {

/// What the rest of the renderer must know of a material before it meets it.
struct MaterialTraits {
    /// Whether rays go straight on through transparent lobes. As in Mitsuba, passing a `mask`
    /// counts towards `max_depth`, except under `volpath`.
    enum class SeeThrough { never, at_cost_of_depth, always };

    /// Real-time shading can show the controls of a `kulla_conty`, but not other lobes.
    enum class Anisotropy { none, in_controls, in_lobes };

    /// What fills a closed shape of this material.
    struct NestedDielectric {
        int priority = 0;  // Where solids overlap the highest is there. 0 takes no part in that.
        std::optional<BasicCoefficients<float>> medium;
    };

    bool transmits = false;  // Whether light can cross the surface.
    SeeThrough see_through = SeeThrough::never;
    bool has_subsurface = false;
    bool is_hair = false;
    bool is_proxy = false;           // Whether it is `prelit`.
    bool picks_at_random = false;    // Whether it reads `ShadingContext::choice`.
    bool overrides_paths = false;    // Whether it biases lobes, or reads the path's history.
    bool replaces_caustics = false;  // Whether it has `transparent_shadows`.
    bool disperses = false;          // Whether it reads `ShadingContext::wavelength`.
    bool is_native = false;          // Whether it is Scrim's own, and need not bump as in Mitsuba.
    Anisotropy anisotropy = Anisotropy::none;

    float ior = 1, outer_ior = 1;  // The mean indices behind and before a surface that refracts.

    /// Radiance inside is higher by the square of this. It must be the same for every way in and
    /// out, or glass could shine brighter than its lights, so it is 1 where they disagree.
    float radiance_ior = 1;
    std::optional<NestedDielectric> solid;
    Rgbf mean_emission{0};
    bool glows_most_in_front = false;  // Its back is known to be no brighter.
    LightGroup light_group;
    std::optional<LightGroup> overruled_group;        // Of a part that emits too.
    std::shared_ptr<const RayControls> ray_controls;  // Null if it has none.
    bool mixes_ray_controls = false;  // Those of one part hold for parts that have others.

    bool refracts() const { return ior != outer_ior; }
    bool is_emissive() const { return max_channel(mean_emission) > 0; }
};

/// The traits of a material that is `first` in some places and `second` in others.
MaterialTraits either_of(const MaterialTraits& first, const MaterialTraits& second);

/// The colours that a material has beside its lobes.
enum class Quantity { emission, diffuse_color, first_id };

inline constexpr int id_count = 8;
inline Quantity id_quantity(int index) { return Quantity(int(Quantity::first_id) + index); }

/// Turns parameters and textures into lobes, for a batch of hits at a time.
class Material : public Object {
public:
    virtual void add_lobes(const SurfacePoint& at, LobeStack& lobes) const = 0;

    /// By default only the diffuse colour is not black: that of its lobes, lit from straight above.
    virtual Rgb look_up(Quantity which, const SurfacePoint& at) const;

    const MaterialTraits& traits() const { return traits_; }

protected:
    MaterialTraits traits_;
};

using MaterialPtr = std::shared_ptr<const Material>;

/// For shapes that name no material.
MaterialPtr make_diffuse(float reflectance);
MaterialPtr make_null();

PluginList material_plugins();

}  // namespace scrim
