#include "scene/bindings.h"

#include <deque>
#include <utility>

#include "core/io/resources.h"
#include "core/io/text.h"
#include "scene/accel/chord_choice.h"
#include "scene/dicing/dice_shapes.h"
#include "scene/geometry/instance_chain.h"
#include "scene/media/medium_light.h"
#include "scene/visibility/visibility_builder.h"

namespace scrim {
namespace {

bool has_proxies(const SceneContents& contents) {
    return std::ranges::any_of(
               contents.shapes,
               [](const ShapePtr& shape) { return shape->material->traits().is_proxy; }) ||
           std::ranges::any_of(contents.instances, &Instance::has_proxy);
}

/// Nesting multiplies, so they are counted before any is made.
size_t count_instances(const SceneContents& contents) {
    constexpr double bytes_each = 300, most = 1 << 27;
    double count = 0;
    for (const InstancePtr& instance : contents.instances) count += instance->placements();
    if (count < 1e5) return size_t(count);
    const uint64_t left = memory_left().at_most;
    if (count <= std::min(most, double(left) / bytes_each)) return size_t(count);
    throw InputError(std::ranges::max(contents.instances, {}, &Instance::placements)->where,
                     "with those inside others, the scene has " + format_rounded(count) +
                         " instances, and " + format_bytes(left) + " of memory can hold " +
                         format_rounded(std::min(most, double(left) / bytes_each)) +
                         "; use fewer, or make one mesh of the innermost");
}

class Binder {
public:
    Binder(const SceneContents& contents, Diagnostics& diagnostics)
        : contents_(contents),
          diagnostics_(diagnostics),
          visibility_(contents),
          bound_{.is_prelit = contents.has_plate || has_proxies(contents),
                 .layout = {.is_watertight = contents.is_watertight},
                 .media = MediumSet(contents.follows_medium_tags)} {}

    Bindings bind() && {
        bound_.camera_medium = bound_.media.number_of(contents_.camera_medium);
        for (const LightPtr& light : contents_.lights)
            add_light(light, contents_.name_of(light.get()));
        add_own_shapes();
        bound_.layout.instances.reserve(bound_.layout.instances.size() +
                                        count_instances(contents_));
        for (const InstancePtr& instance : contents_.instances) {
            if (!keeps(instance->role.value_or(Role::real))) continue;
            bound_.names.objects.push_back(contents_.name_of(instance.get()));
            InstanceChain::for_each(*instance,
                                    [&](const InstanceChain& chain) { add_copy(chain); });
        }
        for (const MaterialPtr& material : bound_.materials)
            bound_.names.materials.push_back(contents_.name_of(material.get()));

        const auto instances = bound_.layout.instances.by_group(groups_.size());
        dice_shapes(groups_, instances, bound_.layout.instances, contents_);
        for (size_t group = 0; group < groups_.size(); ++group)
            finish_group(groups_[group], instances[group]);
        add_medium_lights();
        bound_.visibility = visibility_.build(
            placed_, bound_.lights, {bound_.is_prelit, !bound_.media.empty()}, diagnostics_);
        set_ray_masks();
        choose_chords(bound_.layout, contents_.camera, contents_.frame);
        return std::move(bound_);
    }

private:
    bool keeps(Role role) const { return bound_.is_prelit || role != Role::removed; }

    /// One that moves becomes an instance.
    void add_own_shapes() {
        std::vector<ShapePtr> still, moving;
        std::ranges::partition_copy(contents_.shapes, std::back_inserter(moving),
                                    std::back_inserter(still),
                                    [](const ShapePtr& shape) { return shape->motion.moves(); });
        add_group(still, nullptr);
        bound_.names.objects = bound_.names.shapes;
        for (const ShapePtr& shape : moving) {
            if (!keeps(shape->role)) continue;
            add_group({shape}, nullptr);
            bound_.shape_steps.erase(int(placed_.size()) - 1);
            bound_.names.objects.push_back(contents_.name_of(shape.get()));
            if (shape->to_next_frame)
                bound_.instance_steps[bound_.layout.instances.size()] = *shape->to_next_frame;
            add_instance(int(groups_.size()) - 1, shape->motion);
        }
        for (const ShapePtr& shape : contents_.shapes) {
            for (const auto& [name, is_required] : shape->instance_attributes) {
                if (is_required) warn_of_missing(name, *shape, contents_.where);
            }
        }
    }

    /// Copies of a group share its shapes, unless their instances say different things of them,
    /// or each has media of its own.
    void add_copy(const InstanceChain& chain) {
        InstanceOverrides overrides = chain.overrides();
        if (!keeps(overrides.role.value_or(Role::real))) return;
        for (const Motion& part : chain.motion.invertible_parts()) {
            const auto [entry, is_new] =
                group_numbers_.try_emplace({&chain.group(), int(overrides.role.value_or(Role{})),
                                            visibility_.signature_of(overrides)},
                                           groups_.size());
            if (!is_new && chain.group().carries_media) entry->second = int(groups_.size());
            if (is_new || chain.group().carries_media)
                add_group(chain.group().shapes, &overrides_.emplace_back(overrides), &part);
            if (chain.in_next_frame)
                bound_.instance_steps[bound_.layout.instances.size()] =
                    (chain.in_next_frame->as<double>() * inverted(part.middle().as<double>()))
                        .as<float>();
            add_attributes(chain, entry->second);
            add_instance(entry->second, part);
        }
    }

    void add_instance(int group, const Motion& motion) {
        bound_.layout.instances.add(group, motion);
        bound_.instance_objects.push_back(int(bound_.names.objects.size()) - 1);
        bound_.instance_ranks.push_back(copy_counts_[group]++);
    }

    /// Only those that a texture reads are kept.
    void add_attributes(const InstanceChain& chain, int group) {
        for (const auto& [name, needy_shape] : wanted_attributes_[group]) {
            const std::optional<Rgbf> value = chain.attribute(name);
            if (!value && needy_shape != nullptr)
                warn_of_missing(name, *needy_shape, chain.instance.where);
            if (!value) continue;
            Primvar& table = bound_.instance_attributes
                                 ->try_emplace(name, Primvar{Primvar::Interpolation::uniform})
                                 .first->second;
            table.values.resize(bound_.layout.instances.size(), Rgbf(std::nanf("")));
            table.values.push_back(*value);
        }
    }

    void warn_of_missing(const std::string& name, const Shape& shape, const Location& where) {
        if (missing_attributes_.insert(name).second)
            diagnostics_.warn(where, in_quotes(contents_.name_of(&shape)) +
                                         " is drawn with no attribute " + in_quotes(name) +
                                         ", so a texture is black on it");
    }

    void add_group(const std::vector<ShapePtr>& shapes, const InstanceOverrides* instance,
                   const Motion* motion = nullptr) {
        groups_.emplace_back();
        copy_counts_.push_back(0);
        auto& wanted = wanted_attributes_.emplace_back();
        for (const ShapePtr& shape : shapes) {
            PlacedShape placement{shape.get(), instance};
            placement.role =
                instance != nullptr ? instance->role.value_or(shape->role) : shape->role;
            if (!keeps(placement.role)) continue;
            if (placement.role == Role::synthetic && placement.has(ShapeControls::shadow_catcher))
                placement.role = Role::real;
            for (const auto& [name, is_required] : shape->instance_attributes)
                wanted[name] = is_required ? shape.get() : wanted[name];
            groups_.back().push_back(shape);
            add_shape(*shape, placement,
                      shape->carries_interior && motion != nullptr
                          ? moved_media_.emplace_back(shape->interior->moved_by(*motion))
                          : shape->interior);
        }
    }

    void add_shape(const Shape& shape, PlacedShape placement, const MediumPtr& interior) {
        const int index = int(placed_.size());
        bound_.names.shapes.push_back(contents_.name_of(&shape));
        const auto [entry, is_new] =
            material_numbers_.emplace(shape.material.get(), bound_.materials.size());
        if (is_new) bound_.materials.push_back(shape.material);
        bound_.shape_materials.push_back(entry->second);
        if (!shape.ids.empty()) bound_.shape_ids[index] = shape.ids;
        if (shape.to_next_frame) bound_.shape_steps[index] = *shape.to_next_frame;
        placement.bounds_medium = bound_.media.add_shape(shape, interior);
        placement.is_fog = bound_.media.is_fog(index);
        placed_.push_back(placement);
        if (shape.carries_interior) add_box(*interior, index);

        const MaterialTraits& own = shape.material->traits();
        bound_.shape_contacts.emplace_back(own, placement.bounds_medium, shape.light != nullptr);
        bound_.shape_is_reversible.push_back(int(!own.overrides_paths && !own.is_hair &&
                                                 !shape.reads_path &&
                                                 !shape.geometry->is_curves()));
        const bool culls_backs =
            shape.culls_backs && !placement.bounds_medium && !own.refracts() && !own.solid;
        bound_.shape_culls_backs.push_back(int(culls_backs));
        bound_.culls_backs |= culls_backs;
        bound_.has_leaky_glass |= own.radiance_ior != own.ior;
        bound_.traits = either_of(bound_.traits, own);
    }

    /// A box knows when the camera is in it, and overrules a camera that names its medium.
    void add_box(const Medium& medium, int shape) {
        const MediumPtr& named = contents_.camera_medium;
        if (named && named->heterogeneous &&
            &named->heterogeneous->extinction() == &medium.heterogeneous->extinction() &&
            bound_.camera_medium != MediumSet::vacuum)
            overruled_medium_ = std::exchange(bound_.camera_medium, MediumSet::vacuum);
        const Motion motion = medium.heterogeneous->motion() * Motion(medium.box());
        Bounds swept;
        for (const Transform& step : motion.steps()) swept.add({{-1, -1, -1}, {1, 1, 1}}, step);
        if (contents_.follows_medium_tags &&
            contents_.camera.is_near(swept.centre(), swept.radius(), contents_.frame.aspect()))
            bound_.media.boxes_at_camera.push_back({motion, shape});
    }

    /// Binds what has had to wait for the dicing, or for all the instances.
    void finish_group(const std::vector<ShapePtr>& shapes, const std::vector<int>& instances) {
        auto& members = bound_.layout.groups.emplace_back();
        for (const ShapePtr& shape : shapes) {
            const int index = int(bound_.shape_lights.size());
            members.push_back({shape->geometry, 0, shape->light && shape->geometry->is_curves()});
            if (shape->primvars) bound_.shape_primvars[index] = shape->primvars;
            if (shape->bump) bound_.bumped_shapes[index] = shape;
            bound_.has_smooth_tangents |=
                shape->primvars && shape->primvars->contains(tangent_primvar);

            PlacedShape& placed = placed_[index];
            const int first = int(bound_.lights.size());
            if (shape->light) add_lights_of(*shape, index, instances);
            placed.light_count = int(bound_.lights.size()) - first;
            bound_.shape_lights.push_back(placed.light = placed.light_count > 0 ? first : -1);
        }
    }

    void add_lights_of(const Shape& shape, int index, const std::vector<int>& instances) {
        const std::string& name = bound_.names.shapes[index];
        const InstanceOverrides* overrides = placed_[index].instance;
        if (overrides == nullptr) return add_light(shape.light, name);
        constexpr int survey_points = 1 << 18;
        const std::shared_ptr<const AreaLight> light = shape.light->with_patches(survey_points);
        for (const int instance : instances)
            add_light(light->drawn_by(instance, bound_.layout.instances.motion_of(instance),
                                      overrides->role.value_or(light->role()),
                                      bound_.instance_attributes),
                      name);
    }

    /// Each takes its name and its role from the first shape that it fills.
    void add_medium_lights() {
        MediumSet& media = bound_.media;
        const auto add = [&](int medium, Role role, const std::string& name) {
            if (!media[medium].emission || media.light_of(medium) >= 0) return;
            const int light = int(bound_.lights.size());
            add_light(std::make_shared<MediumLight>(media[medium], role), name);
            if (int(bound_.lights.size()) > light) media.set_light(medium, light);
        };
        for (int shape = 0; shape < int(placed_.size()) && !media.empty(); ++shape) {
            const int medium = media.interior(media.interior_of(shape)[0]).medium;
            add(medium, placed_[shape].role, bound_.names.shapes[shape]);
            placed_[shape].medium_light = media.light_of(medium);
        }
        for (int medium = 0; medium < media.size(); ++medium) {
            if (medium != overruled_medium_) add(medium, Role::synthetic, "medium");
        }
    }

    void add_light(const LightPtr& light, const std::string& name) {
        if (!keeps(light->role())) return;
        bound_.lights.push_back(light);
        bound_.names.lights.push_back(name);
    }

    void set_ray_masks() {
        const Visibility& visibility = bound_.visibility;
        const bool has_two_worlds = bound_.is_prelit || visibility.has_catchers();
        int shape = 0;
        for (auto& group : bound_.layout.groups) {
            for (GeometryLayout::Member& member : group) {
                const PlacedShape& own = placed_[shape];
                const int worlds = int(own.role);
                const int sets = visibility.is_plain() ? all_shapes : visibility.sets_of(shape)[0];
                const bool is_opaque = own.shape->material->traits().see_through ==
                                           MaterialTraits::SeeThrough::never &&
                                       (sets & visibility.common_sets().camera) != 0;
                member.ray_mask =
                    (has_two_worlds ? mask_of(sets, worlds)[0] : sets | worlds) |
                    (is_opaque && own.role != Role::synthetic ? hides_from_projectors : 0);
                if (const int unseen = visibility.common_sets().all_rays & ~sets;
                    own.is_fog && unseen != 0)
                    bound_.media.hide_fog(
                        shape, has_two_worlds ? mask_of(unseen, both_worlds)[0] : unseen);
                ++shape;
            }
        }
    }

    const SceneContents& contents_;
    Diagnostics& diagnostics_;
    VisibilityBuilder visibility_;
    Bindings bound_;

    std::vector<PlacedShape> placed_;
    std::deque<InstanceOverrides> overrides_;
    std::vector<MediumPtr> moved_media_;  // They are known by their addresses.
    std::unordered_map<const Material*, int> material_numbers_;
    std::map<std::tuple<const ShapeGroup*, int, std::vector<char>>, int> group_numbers_;
    std::set<std::string> missing_attributes_;
    int overruled_medium_ = MediumSet::vacuum;

    // By group.
    std::vector<std::vector<ShapePtr>> groups_;
    std::vector<int> copy_counts_;
    std::vector<std::map<std::string, const Shape*>>
        wanted_attributes_;  // With a shape that must have each, or null.
};

}  // namespace

Bindings bind_shapes(const SceneContents& contents, Diagnostics& diagnostics) {
    return Binder(contents, diagnostics).bind();
}

}  // namespace scrim
