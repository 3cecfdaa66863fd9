#pragma once

#include <vector>

#include "bsdf/lobes/lobe_entry.h"
#include "scene/visibility/ray_mask.h"

namespace scrim {

class LightSet;

/// Which rays see which shapes, and which lights light them. A *source* is the shape that a ray
/// leaves, or -1 for a medium.
class Visibility {
public:
    /// Whether no control is in use. The calls that take lanes are then not to be made, unless they
    /// say so.
    bool is_plain() const { return is_plain_; }
    bool has_catchers() const { return has_catchers_; }
    bool has_mattes() const { return has_mattes_; }

    /// Whether it may matter which of a material's lobes a bounce took.
    bool tells_lobes_apart() const { return tells_lobes_apart_; }

    /// These are ray sets, as `ray_mask.h` has them.
    struct CommonSets {
        int camera = all_shapes;
        int any_bounce = all_shapes;
        int all_rays = all_shapes;  // The bits of those two, of all bounces and of all shadows.

        // Shapes that a ray must notice even where it passes through them: lights, and the bounds
        // of a medium that it may have started in. These are 0 if there are none.
        int crossed = 0, crossed_by_camera = 0, crossed_by_shadows = 0;
        int hidden_fogs = 0;  // Every path keeps track of these, for the rays of it that see them.
    };
    const CommonSets& common_sets() const { return common_sets_; }

    /// All the sets that it is in.
    Int sets_of(Int shape) const { return at(sets_, shape); }
    Int bounce_set(Int source, Int label) const {
        return gather(bounce_sets_, (source + 1) * lobe_label_count + label);
    }
    Int shadow_set(Int source, Int light) const {
        return gather(shadow_sets_, at(first_shadow_set_, source) + light);
    }
    Int all_shadow_sets(Int source) const { return at(all_shadow_sets_, source); }

    /// Also for a plain scene.
    Int subsurface_set(Int shape) const {
        return is_plain_ ? all_shapes : at(subsurface_sets_, shape);
    }

    /// The factor on a light's direct light, for the lobes of one label.
    Float gain(Int light, Int source, Int label) const;
    ByLabel<Float> gains(Int light, Int source) const;
    Mask is_seen_by_camera(Int light) const { return gather(light_is_seen_, light) != 0; }

    /// A bit for each cluster of the light tree that lights it.
    Int lit_clusters(Int source) const { return at(lit_clusters_, source); }
    void find_lit_clusters(const LightSet& lights);

    // These are also for a plain scene.
    Mask is_catcher(Int source) const { return has(source, catcher); }
    Mask is_matte(Int source) const { return has(source, matte); }

    /// A path from a light cannot know what kind of ray will come to a shape. So it goes on only
    /// from one that all kinds see, and it ends on one that any kind sees.
    Mask ends_light_paths(Int source) const { return has(source, terminal); }
    Mask is_beyond_light_paths(Int source) const { return has(source, unreachable); }

    struct MatteValue {
        Rgb color;
        Float alpha;
    };
    MatteValue matte_of(Int shape) const {
        return gather_record<MatteValue>(mattes_.data(), shape + 1);
    }

private:
    friend class VisibilityBuilder;

    enum Property { catcher = 1, matte = 2, terminal = 4, unreachable = 8 };

    using Table = std::vector<int32_t>;

    static Int at(const Table& table, Int source) { return gather(table, source + 1); }
    Mask has(Int source, Property property) const {
        return is_plain_ ? false : (at(properties_, source) & int(property)) != 0;
    }

    bool is_plain_ = true;
    bool has_catchers_ = false, has_mattes_ = false, tells_lobes_apart_ = false;
    CommonSets common_sets_;

    // By source, with the media first.
    Table sets_, properties_, first_shadow_set_, all_shadow_sets_, subsurface_sets_, lit_clusters_;
    Table bounce_sets_;  // And then by label.
    std::vector<std::array<float, 4>> mattes_;

    // By light.
    Table sets_of_light_, first_link_, light_is_seen_;
    std::vector<float> factors_;  // And then by label.

    Table shadow_sets_;  // Runs by light.
    Table links_;        // Runs by source, of whether it is lit.
};

}  // namespace scrim
