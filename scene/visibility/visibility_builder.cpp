#include "scene/visibility/visibility_builder.h"

#include <numeric>

#include "core/io/text.h"
#include "scene/media/medium_emission.h"
#include "scene/scene_contents.h"

namespace scrim {
namespace {

using Flag = ShapeControls::Flag;

/// The kind of ray that a lobe sends.
Flag flag_of(LobeLabel label) {
    switch (label) {
        case LobeLabel::specular:
        case LobeLabel::second_specular:
            return Flag::visible_specular;
        case LobeLabel::transmission:
        case LobeLabel::transparent:
            return Flag::visible_transmission;
        case LobeLabel::volume:
            return Flag::visible_volume;
        default:
            return Flag::visible_diffuse;
    }
}

float factor_of(const LightControls& light, Flag kind) {
    return kind == Flag::visible_diffuse  ? light.diffuse
           : kind == Flag::visible_volume ? light.volume
                                          : light.specular;
}

bool is_lamp(const Shape& shape) { return shape.light && shape.light->has_emitter(); }

bool is_glass(const PlacedShape& placed) { return placed.shape->material->traits().refracts(); }

/// Whether the entries within each run are all the same.
bool has_even_runs(const auto& table) {
    for (size_t index = 0; index < table.size(); ++index) {
        if (table[index] != table[index - index % lobe_label_count]) return false;
    }
    return true;
}

int union_of(std::span<const int32_t> sets) {
    return std::accumulate(sets.begin(), sets.end(), 0, std::bit_or());
}

}  // namespace

VisibilityBuilder::VisibilityBuilder(const SceneContents& contents) : contents_(contents) {
    has_controls_ = contents.has_transparent_glass;
    for (const LightPtr& light : contents.lights) note_selections(light->controls());
    note_selections(contents.camera_medium);
    for (const ShapePtr& shape : contents.shapes) note_selections(*shape);
    std::set<const ShapeGroup*> groups;
    for (const InstancePtr& instance : contents.instances) note_selections(*instance, groups);
}

void VisibilityBuilder::note_selections(const Instance& instance,
                                        std::set<const ShapeGroup*>& known) {
    has_controls_ |= !instance.controls.changes_nothing();
    for (const auto& group : instance.groups) {
        if (!known.insert(group.get()).second) continue;
        for (const ShapePtr& shape : group->shapes) note_selections(*shape);
        for (const InstancePtr& inner : group->instances) note_selections(*inner, known);
    }
}

void VisibilityBuilder::note_selections(const Shape& shape) {
    has_controls_ |= !shape.controls.changes_nothing() || shape.blocks_nothing();
    if (shape.light) note_selections(shape.light->controls());
    note_selections(shape.interior);
    note_selections(shape.exterior);
    if (const auto& controls = shape.material->traits().ray_controls) {
        has_controls_ = true;
        for (const ShapeSelection& selection : controls->bounces) note_selection(selection);
        note_selection(controls->shadows);
        note_selection(controls->subsurface);
    }
}

void VisibilityBuilder::note_selections(const MediumPtr& medium) {
    if (medium && medium->emission) note_selections(medium->emission->controls());
}

void VisibilityBuilder::note_selections(const LightControls& light) {
    has_controls_ |= light.is_selective();
    note_selection(light.illuminates);
    note_selection(light.shadowed_by);
}

void VisibilityBuilder::note_selection(const ShapeSelection& selection) {
    if (!selection.terms.empty()) selections_.push_back(&selection);
    for (const ShapeSelection::Term& term : selection.terms) patterns_.insert(term.pattern);
}

VisibilityBuilder::Names VisibilityBuilder::names_of(const InstanceOverrides& instance) const {
    Names names = instance.controls.sets;
    names.reserve(names.size() + instance.holders.size());
    for (const Object* holder : instance.holders) names.push_back(contents_.name_of(holder));
    return names;
}

VisibilityBuilder::Names VisibilityBuilder::names_of(const PlacedShape& placed) const {
    Names names = placed.instance != nullptr ? names_of(*placed.instance) : Names();
    names.push_back(contents_.name_of(placed.shape));
    std::ranges::copy(placed.shape->controls.sets, std::back_inserter(names));
    return names;
}

std::vector<char> VisibilityBuilder::signature_of(const InstanceOverrides& instance) const {
    std::vector<char> signature;
    if (!has_controls_) return signature;
    signature.reserve(instance.controls.flags.size() + 1 + patterns_.size());
    for (const std::optional<bool> flag : instance.controls.flags)
        signature.push_back(char(flag ? int(*flag) : 2));
    if (patterns_.empty()) return signature;
    signature.push_back(char(instance.controls.sets.empty()));
    const Names names = names_of(instance);
    for (const std::string& pattern : patterns_)
        signature.push_back(char(std::ranges::any_of(
            names, [&](const std::string& name) { return fits_pattern(name, pattern); })));
    return signature;
}

Visibility VisibilityBuilder::build(std::span<const PlacedShape> shapes,
                                    std::span<const LightPtr> lights, const SceneTraits& traits,
                                    Diagnostics& diagnostics) {
    if (!has_controls_) return {};
    shapes_ = shapes;
    lights_ = lights;
    traits_ = traits;
    names_.reserve(shapes.size());
    for (const PlacedShape& placed : shapes) {
        names_.push_back(patterns_.empty() ? Names() : names_of(placed));
        built_.has_catchers_ |= !traits.is_prelit && placed.has(Flag::shadow_catcher);
    }
    warn_of_unknown_names(diagnostics);
    warn_of_idle_flags(diagnostics);
    bits_per_set_ = traits.is_prelit || built_.has_catchers_ ? 2 : 1;

    built_.is_plain_ = false;
    built_.sets_.assign(shapes.size() + 1, all_shapes);
    bits_.emplace(Members(shapes.size(), true), all_shapes);
    add_source(nullptr);
    for (const PlacedShape& placed : shapes) add_source(&placed);
    add_common_sets();
    add_lights(diagnostics);
    add_properties();
    built_.tells_lobes_apart_ =
        !has_even_runs(built_.bounce_sets_) || !has_even_runs(built_.factors_);
    return std::move(built_);
}

void VisibilityBuilder::warn_of_unknown_names(Diagnostics& diagnostics) const {
    std::set<std::string> known, unknown;
    for (const Names& names : names_) known.insert(names.begin(), names.end());
    for (const std::string& pattern : patterns_) {
        const auto fits = [&](const std::string& name) { return fits_pattern(name, pattern); };
        if (!known.contains(pattern) && std::ranges::none_of(known, fits)) unknown.insert(pattern);
    }
    std::set<std::string> reported;
    for (const ShapeSelection* selection : selections_) {
        for (const auto& [pattern, is_left_out] : selection->terms) {
            if (!unknown.contains(pattern) ||
                !reported.insert(selection->where.prefix() + pattern).second)
                continue;
            diagnostics.warn(selection->where,
                             in_quotes(selection->parameter) + " names " + in_quotes(pattern) +
                                 ", which is no shape's id or set" +
                                 suggestion(pattern, {known.begin(), known.end()}),
                             Code::bad_reference);
        }
    }
}

VisibilityBuilder::Members VisibilityBuilder::members_where(auto&& is_member) const {
    Members members(shapes_.size());
    for (size_t index = 0; index < shapes_.size(); ++index)
        members[index] = is_member(shapes_[index], index);
    return members;
}

const VisibilityBuilder::Members& VisibilityBuilder::members_of(const ShapeSelection& selection) {
    for (const auto& [known, members] : selected_) {
        if (known == selection) return members;
    }
    return selected_
        .emplace_back(selection, members_where([&](const PlacedShape& placed, size_t index) {
                          return selection.holds(names_[index], placed.has_sets());
                      }))
        .second;
}

/// As in Arnold, trace sets leave lamps alone.
int VisibilityBuilder::ray_set(Flag flag, const ShapeSelection& trace_set,
                               const ShapeSelection& shadowed_by, bool keeps_glass) {
    const Members &traced = members_of(trace_set), &linked = members_of(shadowed_by);
    const auto [entry, is_new] = ray_sets_.try_emplace({flag, &traced, &linked, keeps_glass});
    if (is_new)
        entry->second = set_of(members_where([&](const PlacedShape& placed, size_t index) {
            return (placed.has(flag) || (keeps_glass && is_glass(placed))) &&
                   !placed.shape->blocks_nothing() && linked[index] &&
                   (traced[index] || is_lamp(*placed.shape));
        }));
    return entry->second;
}

int VisibilityBuilder::set_of(const Members& members) {
    if (const auto found = bits_.find(members); found != bits_.end()) return found->second;
    const int place = 2 + (int(bits_.size()) - 1) * bits_per_set_;
    if (place >= ray_set_bits)
        throw InputError(contents_.where,
                         "its visibility, shadow links and trace sets pick more than " +
                             std::to_string(bits_.size() - 1) +
                             " different sets of shapes; let some lights share a \"shadowed_by\"");
    for (size_t index = 0; index < members.size(); ++index)
        built_.sets_[index + 1] |= int(members[index]) << place;
    return bits_[members] = 1 << place;
}

/// Null stands for the media.
void VisibilityBuilder::add_source(const PlacedShape* source) {
    static const RayControls plain;
    const RayControls* controls = source != nullptr ? source->ray_controls() : nullptr;
    const RayControls& own = controls != nullptr ? *controls : plain;
    for (int label = 0; label < lobe_label_count; ++label) {
        Flag kind = flag_of(LobeLabel(label));
        if (kind == Flag::visible_volume && !traits_.has_media) kind = Flag::visible_diffuse;
        // A ray in glass must find the far side, whatever that glass is hidden from.
        const bool keeps_glass =
            source != nullptr && is_glass(*source) && !source->has(kind) &&
            (kind == Flag::visible_transmission || kind == Flag::visible_specular);
        built_.bounce_sets_.push_back(ray_set(kind, own.bounces[label], {}, keeps_glass));
    }
    const int first = add_shadow_sets(own.shadows);
    built_.first_shadow_set_.push_back(first);
    built_.all_shadow_sets_.push_back(built_.shadow_sets_[first + lights_.size()]);

    // A walk must be able to leave by the surface that it came in by.
    const Members& met = members_of(own.subsurface);
    built_.subsurface_sets_.push_back(
        own.subsurface.holds_all()
            ? all_shapes
            : set_of(members_where([&](const PlacedShape& placed, size_t index) {
                  return met[index] || placed.ray_controls() == controls;
              })));
}

/// Returns where their run starts. It ends with their union.
int VisibilityBuilder::add_shadow_sets(const ShapeSelection& trace_set) {
    Visibility::Table& sets = built_.shadow_sets_;
    const auto [entry, is_new] = first_shadow_sets_.emplace(&members_of(trace_set), sets.size());
    if (!is_new) return entry->second;
    for (const LightPtr& light : lights_)
        sets.push_back(ray_set(Flag::visible_shadow, trace_set, light->controls().shadowed_by));
    sets.push_back(union_of(std::span(sets).last(lights_.size())));
    return entry->second;
}

void VisibilityBuilder::add_common_sets() {
    Visibility::CommonSets& common = built_.common_sets_;
    common.camera = ray_set(Flag::visible_camera);
    const int bounces = union_of(built_.bounce_sets_), shadows = union_of(built_.shadow_sets_);
    const auto lacks = [&](size_t index, int sets) {
        return (built_.sets_[index + 1] & sets) != sets;
    };
    common.any_bounce = set_of(members_where([&](const PlacedShape&, size_t index) {
        return (built_.sets_[index + 1] & bounces) != 0;
    }));

    const auto set_or_none = [&](auto&& is_member) {
        const Members members = members_where(is_member);
        return std::ranges::count(members, true) > 0 ? set_of(members) : 0;
    };
    common.all_rays = common.camera | common.any_bounce | bounces | shadows;
    common.hidden_fogs = set_or_none([&](const PlacedShape& placed, size_t index) {
        return placed.is_fog && lacks(index, common.all_rays);
    });
    common.crossed = set_or_none([&](const PlacedShape& placed, size_t index) {
        return (placed.light >= 0 && lacks(index, shadows)) ||
               (placed.bounds_medium && lacks(index, shadows | bounces));
    });
    common.crossed_by_shadows = set_or_none([&](const PlacedShape& placed, size_t index) {
        return placed.bounds_medium && lacks(index, shadows);
    });
    // A plate already shows the bulbs that were on set.
    common.crossed_by_camera = set_or_none([&](const PlacedShape& placed, size_t index) {
        if (!placed.shape->is_bulb) return placed.bounds_medium && lacks(index, common.camera);
        return placed.shape->light->controls().is_visible &&
               (!traits_.is_prelit || placed.role == Role::synthetic);
    });
}

/// Media have no names, so all follow the shapes that bound fogs.
bool VisibilityBuilder::lights_media(const ShapeSelection& lit, Diagnostics& diagnostics) {
    if (lit.terms.empty()) return lit.holds_others;
    const Members& members = members_of(lit);
    std::set<bool> of_fogs;
    for (size_t index = 0; index < shapes_.size(); ++index) {
        if (shapes_[index].is_fog) of_fogs.insert(members[index]);
    }
    if (of_fogs.size() > 1)
        diagnostics.warn(lit.where, R"("illuminates" picks only some fogs, and lights them all)");
    return of_fogs.empty() ? lit.holds_others : of_fogs.contains(true);
}

void VisibilityBuilder::warn_of_idle_flags(Diagnostics& diagnostics) const {
    for (const PlacedShape& placed : shapes_) {
        if ((placed.is_fog || placed.shape->blocks_nothing()) &&
            (placed.has(Flag::holdout) || placed.has(Flag::shadow_catcher)))
            diagnostics.warn(
                contents_.where,
                in_quotes(contents_.name_of(placed.shape)) +
                    " is a holdout or a shadow catcher, which a fog or a hidden light cannot be",
                Code::no_effect);
    }
}

void VisibilityBuilder::add_lights(Diagnostics& diagnostics) {
    std::vector<int> shape_of_light(lights_.size(), -1);
    for (size_t index = 0; index < shapes_.size(); ++index) {
        const PlacedShape& placed = shapes_[index];
        if (placed.light >= 0)
            std::fill_n(shape_of_light.begin() + placed.light, placed.light_count, int(index));
        if (placed.medium_light >= 0) shape_of_light[placed.medium_light] = int(index);
    }
    std::map<std::pair<const Members*, bool>, int> first_links;
    for (size_t light = 0; light < lights_.size(); ++light) {
        const LightControls& controls = lights_[light]->controls();
        const int shape = shape_of_light[light];
        const auto has = [&](Flag flag) { return shape < 0 || shapes_[shape].has(flag); };
        for (int label = 0; label < lobe_label_count; ++label) {
            const Flag kind = flag_of(LobeLabel(label));
            built_.factors_.push_back(has(kind) ? factor_of(controls, kind) : 0);
        }
        built_.light_is_seen_.push_back(int(controls.is_visible && has(Flag::visible_camera)));
        built_.sets_of_light_.push_back(
            shape < 0 || is_lamp(*shapes_[shape].shape) ? ~0 : built_.sets_[shape + 1]);

        const Members& lit = members_of(controls.illuminates);
        const bool has_lit_media = lights_media(controls.illuminates, diagnostics);
        const auto [entry, is_new] =
            first_links.emplace(std::pair(&lit, has_lit_media), built_.links_.size());
        built_.first_link_.push_back(entry->second);
        if (!is_new) continue;
        built_.links_.push_back(int(has_lit_media));
        built_.links_.insert(built_.links_.end(), lit.begin(), lit.end());
    }
}

/// What both worlds of a shadow catcher have, media included, is left to the camera's paths.
/// So is scattering in media, if some rays do not see a fog. A light path cannot know whether the
/// camera's side sees a fog or cut-out that only some bounces do, so then none is traced.
void VisibilityBuilder::add_properties() {
    const bool has_catchers = built_.has_catchers_;
    const int bounces = union_of(built_.bounce_sets_);
    const bool is_ambiguous =
        std::ranges::count(members_where([&](const PlacedShape& placed, size_t index) {
                               const int seen_by = built_.sets_[index + 1] & bounces;
                               return seen_by != 0 && seen_by != bounces &&
                                      placed.shape->material->traits().see_through !=
                                          MaterialTraits::SeeThrough::never;
                           }),
                           true) > 0;
    built_.properties_ = {
        (has_catchers ? Visibility::terminal : 0) |
        (is_ambiguous || built_.common_sets_.hidden_fogs != 0 ? Visibility::unreachable : 0)};
    built_.mattes_.resize(shapes_.size() + 1);
    for (size_t source = 1; const PlacedShape& placed : shapes_) {
        const RayControls* controls = placed.ray_controls();
        const bool has_own_matte = controls != nullptr && controls->matte;
        const bool is_matte = placed.has(Flag::holdout) || has_own_matte;
        if (has_own_matte && !placed.has(Flag::holdout))
            built_.mattes_[source] = std::bit_cast<std::array<float, 4>>(*controls->matte);
        built_.has_mattes_ |= is_matte;

        const int seen_by = built_.sets_[source] & bounces;
        const bool is_catcher = has_catchers && placed.has(Flag::shadow_catcher) && !is_matte;
        const bool is_terminal = seen_by != bounces || (has_catchers && placed.role == Role::real);
        const bool is_unreachable =
            is_ambiguous || seen_by == 0 || built_.first_shadow_set_[source] != 0;
        built_.properties_.push_back((is_catcher ? Visibility::catcher : 0) |
                                     (is_matte ? Visibility::matte : 0) |
                                     (is_terminal ? Visibility::terminal : 0) |
                                     (is_unreachable ? Visibility::unreachable : 0));
        ++source;
    }
}

}  // namespace scrim
