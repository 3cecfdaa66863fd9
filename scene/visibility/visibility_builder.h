#pragma once

#include <list>
#include <map>
#include <set>

#include "scene/visibility/placed_shape.h"
#include "scene/visibility/visibility.h"

namespace scrim {

struct Instance;
struct SceneContents;
struct ShapeGroup;

/// Turns the controls of a scene's shapes, materials and lights into its `Visibility`.
class VisibilityBuilder {
public:
    explicit VisibilityBuilder(const SceneContents& contents);

    /// Instances of one group can share their shapes if these are equal.
    std::vector<char> signature_of(const InstanceOverrides& instance) const;

    struct SceneTraits {
        bool is_prelit, has_media;
    };

    /// Call it once. Throws InputError.
    Visibility build(std::span<const PlacedShape> shapes, std::span<const LightPtr> lights,
                     const SceneTraits& traits, Diagnostics& diagnostics);

private:
    using Members = std::vector<bool>;  // By shape.
    using Names = std::vector<std::string>;

    void note_selections(const Instance& instance, std::set<const ShapeGroup*>& known);
    void note_selections(const Shape& shape);
    void note_selections(const MediumPtr& medium);
    void note_selections(const LightControls& light);
    void note_selection(const ShapeSelection& selection);
    Names names_of(const InstanceOverrides& instance) const;
    Names names_of(const PlacedShape& placed) const;
    void warn_of_unknown_names(Diagnostics& diagnostics) const;

    Members members_where(auto&& is_member) const;
    const Members& members_of(const ShapeSelection& selection);

    /// The bit of the shapes that have the flag, block rays, and are in these selections.
    int ray_set(ShapeControls::Flag flag, const ShapeSelection& trace_set = {},
                const ShapeSelection& shadowed_by = {}, bool keeps_glass = false);
    int set_of(const Members& members);

    void add_source(const PlacedShape* source);
    int add_shadow_sets(const ShapeSelection& trace_set);
    void add_common_sets();
    void add_lights(Diagnostics& diagnostics);
    bool lights_media(const ShapeSelection& lit, Diagnostics& diagnostics);
    void warn_of_idle_flags(Diagnostics& diagnostics) const;
    void add_properties();

    const SceneContents& contents_;
    bool has_controls_ = false;
    std::vector<const ShapeSelection*> selections_;
    std::set<std::string> patterns_;

    std::span<const PlacedShape> shapes_;
    std::span<const LightPtr> lights_;
    std::vector<Names> names_;  // By shape.
    SceneTraits traits_{};
    int bits_per_set_ = 1;
    std::list<std::pair<ShapeSelection, Members>> selected_;
    std::map<std::tuple<ShapeControls::Flag, const Members*, const Members*, bool>, int> ray_sets_;
    std::map<Members, int> bits_;
    std::map<const Members*, int> first_shadow_sets_;
    Visibility built_;
};

}  // namespace scrim
