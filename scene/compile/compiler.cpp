#include "scene/compile/compiler.h"

#include "core/image/color_config.h"
#include "core/io/text.h"
#include "core/plugin/values.h"
#include "scene/compile/chosen_sensor.h"
#include "scene/compile/flatten.h"
#include "scene/compile/left_out.h"
#include "scene/realtime/split_sum_settings.h"

namespace scrim {
namespace {

/// The objects at the top of a scene, sorted by what they are.
class TopLevel {
public:
    TopLevel(const SceneDescription& scene, Builder& builder, const BuildOptions& options,
             Diagnostics& diagnostics)
        : where_(scene.node(SceneDescription::root).where), diagnostics_(diagnostics) {
        const std::vector<const Property*> links = read_root(scene.node(SceneDescription::root));
        const std::vector<ObjectPtr> objects = builder.build(links);
        contents_.names = builder.take_names();
        for (size_t index = 0; index < objects.size(); ++index) {
            // A reference at the top only has its target built.
            const auto* node = std::get_if<NodeId>(&links[index]->value);
            if (objects[index] && !is_left_out(objects[index]) && node != nullptr)
                add(objects[index], scene.node(*node), builder.is_held(*node));
        }
        if (!settings_) add_missing_integrator(builder, options.integrator);
    }

    Shot make_shot(const BuildOptions& options, int sensor, GeometryCache& geometry) {
        if (sensors_.empty()) throw InputError(where_, "the scene has no <sensor>");
        if (sensor < 0 || sensor >= int(sensors_.size())) {
            throw InputError(where_, "there is no sensor " + std::to_string(sensor) +
                                         "; the scene has " + std::to_string(sensors_.size()) +
                                         ", counted from 0");
        }
        const Window& frame = sensors_[sensor]->film.frame;
        contents_.camera = sensors_[sensor]->camera;
        contents_.frame = options.resize ? options.resize(frame) : frame;
        contents_.camera_medium = sensors_[sensor]->medium;
        contents_.follows_medium_tags = settings_->is_volumetric;
        contents_.is_watertight = settings_->is_watertight;
        contents_.has_plate = sensors_[sensor]->plate != nullptr;
        contents_.has_transparent_glass = settings_->has_transparent_glass;
        contents_.where = where_;
        Shot shot{Scene(contents_, geometry, diagnostics_), *sensors_[sensor], *settings_};
        if ((shot.scene.is_prelit() || !shot.scene.visibility().is_plain()) &&
            !shot.scene.accelerator().supports_ray_masks())
            throw InputError(
                where_,
                "the scene needs ray masks, and this Embree was built without EMBREE_RAY_MASK");
        check_transparency(shot);
        if (shot.scene.is_prelit()) {
            if (shot.sensor.medium && shot.settings.is_volumetric)
                diagnostics_.warn(
                    where_,
                    R"(the camera's medium is CG and lies over the plate; haze that was photographed belongs in a shape with the role "real")");
            shot.plates = PlateSet(shot.scene, sensors_[sensor]);
        }
        report_lost_caustics(shot);
        if (shot.scene.media().left_some_out())
            diagnostics_.warn(
                where_,
                R"(the scene's media are left out; only the integrator "volpath" renders them)");
        if (shot.settings.split_sum) {
            adapt_to_split_sum(shot);
        } else if (shot.scene.lights().size() == 0 && !shot.scene.is_prelit()) {
            diagnostics_.warn(where_, "the scene has no emitter, so it is black");
        }
        return shot;
    }

private:
    /// Returns its links.
    std::vector<const Property*> read_root(const Node& root) {
        std::vector<const Property*> links;
        for (const Property& property : root.properties) {
            const auto* text = std::get_if<std::string>(&property.value);
            if (is_link(property.value)) {
                links.push_back(&property);
            } else if (property.name == "default_integrator" && text != nullptr) {
                default_integrator_ = *text;
            } else {
                diagnostics_.warn(property.where,
                                  "the scene has no parameter " + in_quotes(property.name),
                                  Code::unknown_parameter);
            }
        }
        return links;
    }

    void check_transparency(Shot& shot) {
        const Visibility& visibility = shot.scene.visibility();
        const bool has_transparent_glass = shot.settings.has_transparent_glass;
        if (has_transparent_glass && (shot.scene.is_prelit() || shot.shows_backdrop()))
            diagnostics_.warn(
                where_,
                shot.scene.is_prelit()
                    ? R"("transparent_glass" does nothing; glass shows a prelit render's plate)"
                    : R"("transparent_glass" shows the environment, since the camera sees it; set its "visible_camera" to false)",
                Code::no_effect);
        shot.settings.has_transparent_glass &= !shot.scene.is_prelit();
        shot.sensor.film.adds_light =
            !visibility.is_plain() || shot.scene.media().has_emission() ||
            std::ranges::any_of(shot.scene.lights().environments(), [](const auto& environment) {
                return !environment.light->fills_background();
            });
        if (!shot.sensor.film.has_alpha &&
            (visibility.has_catchers() || visibility.has_mattes() || has_transparent_glass)) {
            diagnostics_.note(
                where_, "the picture gets an alpha channel, since parts of it are transparent");
            shot.sensor.film.has_alpha = true;
        }
    }

    void report_lost_caustics(const Shot& shot) {
        const Scene& scene = shot.scene;
        if (scene.is_prelit() && shot.settings.asks_for_caustics)
            diagnostics_.warn(
                where_, R"("caustics" does nothing; a prelit render traces from the camera alone)",
                Code::no_effect);
        if (!shot.settings.allows_light_paths() || !scene.has_delta_light() || !scene.has_glass())
            return;
        const std::string loss =
            ", point, spot and directional lights do not shine through smooth glass; ";
        const std::string remedy = "give the light a size, or the glass transparent_shadows";
        if (scene.is_prelit()) {
            diagnostics_.note(where_, "in a prelit render" + loss + remedy);
        } else if (scene.has_irreversible_shapes()) {
            diagnostics_.note(
                where_,
                "on paths that meet hair, biased overrides or patterns of the ray" + loss + remedy);
        }
        if (!scene.is_prelit() && scene.hides_caustics())
            diagnostics_.note(
                where_, "where only some rays see the glass or what it lights" + loss + remedy);
        if (scene.media().has_clouds())
            diagnostics_.note(
                where_, "in a heterogeneous medium that is seen through glass" + loss + remedy);
    }

    void adapt_to_split_sum(Shot& shot) {
        if (shot.scene.is_prelit())
            throw InputError(where_, "split_sum cannot render a prelit scene");
        int& samples = shot.sensor.sampler.samples_per_pixel;
        samples = std::min(samples, SplitSumSettings::usual_samples);
        shot.sensor.sampler.is_regular = true;

        using enum MaterialTraits::Anisotropy;
        if (shot.scene.traits().anisotropy >
            (shot.settings.split_sum->importance_samples > 0 ? in_controls : none))
            diagnostics_.warn(
                where_,
                R"(split_sum shows anisotropy only on a kulla_conty, and only if its "specular" is "sampled")");

        if (shot.scene.visibility().has_catchers())
            throw InputError(where_,
                             "split_sum casts no shadows, so it cannot render a shadow catcher");
        const LightSet& lights = shot.scene.lights();
        if (lights.has_environment() && lights.environment()->controls().is_selective())
            diagnostics_.warn(where_, "split_sum follows no links or factors of a light");
        const Bake* bake = shot.settings.split_sum->bake.get();
        if (std::ranges::any_of(lights.all(), [&](const LightPtr& light) {
                return light.get() != lights.environment() &&
                       light->controls().greatest_factor() > 0;
            }))
            diagnostics_.warn(where_, "under split_sum, only the environment casts light");
        if (bake == nullptr && !lights.has_environment())
            throw InputError(where_, R"(split_sum needs an environment, or a "bake")");
        if (bake == nullptr || !lights.has_environment()) return;
        const auto lat_long_map = lights.environment()->lat_long_map();
        if (!lat_long_map ||
            max_channel(square(lat_long_map->texels().average() - bake->source_mean)) >
                square(1e-3F * mean(bake->source_mean)))
            diagnostics_.warn(where_,
                              "the bake was made from another image than the scene's environment");
    }

    /// One that a `merge` refers to may also stand at the top, and is drawn once.
    void add_shape(const ObjectPtr& object, bool is_held) {
        if (is_held && !held_shapes_.insert(object.get()).second) return;
        if (const auto shape = std::dynamic_pointer_cast<const Shape>(object)) {
            contents_.shapes.push_back(shape);
        } else if (const auto list = std::dynamic_pointer_cast<const ShapeList>(object)) {
            for (const ShapePtr& part : list->shapes) {
                contents_.shapes.push_back(part);
                contents_.names[part.get()] = contents_.name_of(list.get());
            }
        } else if (const auto instance = std::dynamic_pointer_cast<const Instance>(object)) {
            contents_.instances.push_back(instance);
        } else if (const auto merge = std::dynamic_pointer_cast<const Merge>(object)) {
            for (const ObjectPtr& member : merge->members) add_shape(member, true);
        }
    }

    void add(const ObjectPtr& object, const Node& node, bool is_held) {
        if (node.kind == "shape" || dynamic_cast<const ShapeList*>(object.get()) != nullptr) {
            add_shape(object, is_held);
        } else if (const auto light = std::dynamic_pointer_cast<const Light>(object)) {
            contents_.lights.push_back(light);
        } else if (const auto sensor = std::dynamic_pointer_cast<const Sensor>(object)) {
            sensors_.push_back(sensor);
        } else if (const auto settings =
                       std::dynamic_pointer_cast<const IntegratorSettings>(object)) {
            if (settings_) diagnostics_.add({node.where, "the scene already has an integrator"});
            settings_ = settings;
        } else if (!is_held && (node.kind == "emitter" || node.kind == "rfilter" ||
                                node.kind == "film" || node.kind == "sampler")) {
            const char* holder = node.kind == "emitter"   ? "shape"
                                 : node.kind == "rfilter" ? "film"
                                                          : "sensor";
            diagnostics_.warn(node.where,
                              node.type + " does nothing here; it belongs in a <" + holder + ">");
        }
    }

    void add_missing_integrator(Builder& builder, const std::string& chosen) {
        if (diagnostics_.has_errors()) return;
        if (chosen.empty())
            diagnostics_.warn(where_, "the scene has no <integrator>, so Scrim uses " +
                                          in_quotes(default_integrator_));
        settings_ = std::static_pointer_cast<const IntegratorSettings>(builder.build_implied(
            {.kind = "integrator", .type = default_integrator_, .where = where_}));
    }

    Location where_;
    Diagnostics& diagnostics_;
    SceneContents contents_;
    std::set<const Object*> held_shapes_;
    std::vector<std::shared_ptr<const Sensor>> sensors_;
    std::shared_ptr<const IntegratorSettings> settings_;
    std::string default_integrator_ = "path";
};

/// Without the notes that suggest a parameter which has been given since.
void report_assets(const SceneDescription& scene, Diagnostics& diagnostics) {
    for (const ImportedAsset& asset : scene.source().assets) {
        for (const Diagnostic& entry : asset.diagnostics) {
            const std::optional<NodeId> node =
                entry.severity == Severity::note ? scene.find(entry.node) : std::nullopt;
            if (!node || std::ranges::count(scene.node(*node).properties, entry.parameter,
                                            &Property::name) == 0)
                diagnostics.add(entry);
        }
    }
}

}  // namespace

std::optional<Shot> SceneCompiler::compile(const SceneDescription& scene,
                                           const BuildOptions& options, Diagnostics& diagnostics) {
    for (const Diagnostic& entry : scene.source().diagnostics) diagnostics.add(entry);
    report_assets(scene, diagnostics);
    // The camera may be in an asset that could not be read.
    if (!options.camera.empty() && diagnostics.has_errors()) return std::nullopt;
    try {
        context_.color()
            .working_space();  // A broken config is then reported once, and not by every node.
        const std::optional<SceneDescription> flat = flatten(context_, scene, options, diagnostics);
        const SceneDescription& plain = flat ? *flat : scene;
        Builder builder(context_, plain, options, objects_, diagnostics);
        TopLevel top(plain, builder, options, diagnostics);
        if (diagnostics.has_errors()) return std::nullopt;
        Shot shot = top.make_shot(options, sensor_number(plain, options), geometry_);
        shot.input_files = builder.input_files();
        return shot;
    } catch (const InputError& error) {
        diagnostics.add(error);
    }
    return std::nullopt;
}

}  // namespace scrim
