#include "scene/compile/loader.h"

#include "core/io/text.h"
#include "scene/compile/builder.h"
#include "scene/realtime/split_sum_settings.h"

namespace scrim {
namespace {

/// The objects at the top of a scene file, sorted by what they are.
class TopLevel {
public:
    TopLevel(Document& document, const LoadOptions& options, Diagnostics& diagnostics)
        : where_(document.scene().where), diagnostics_(diagnostics) {
        Element& scene = document.scene();
        for (const Property& value : scene.values)
            diagnostics.warn(value.where, "the scene has no parameter " + in_quotes(value.name));

        Builder builder(document, options.integrator, options.sensor, options.frame, diagnostics);
        const std::vector<ObjectPtr> objects = builder.build(scene.nested);
        for (size_t index = 0; index < objects.size(); ++index) {
            const Element* element = scene.nested[index].element;
            if (objects[index] && element != nullptr)
                add(objects[index], *element, builder.is_held(*element));
        }
        contents_.names = builder.names();
        for (const ObjectPtr& object : objects) {
            const auto list = std::dynamic_pointer_cast<const ShapeList>(object);
            for (const ShapePtr& shape : list ? list->shapes : std::vector<ShapePtr>())
                contents_.names[shape.get()] = contents_.name_of(list.get());
        }
        if (!settings_) add_missing_integrator(builder, options.integrator, scene.is_legacy);
    }

    Shot make_shot(int sensor) {
        if (sensors_.empty()) throw InputError(where_, "the scene has no <sensor>");
        if (sensor >= int(sensors_.size())) {
            throw InputError(where_, "there is no sensor " + std::to_string(sensor) +
                                         "; the scene has " + std::to_string(sensors_.size()) +
                                         ", counted from 0");
        }
        contents_.camera_medium = sensors_[sensor]->medium;
        contents_.follows_medium_tags = settings_->is_volumetric;
        contents_.is_watertight = settings_->is_watertight;
        contents_.has_plate = sensors_[sensor]->plate != nullptr;
        Shot shot{Scene(contents_), *sensors_[sensor], *settings_};
        if (shot.scene.is_prelit()) {
            if (!shot.scene.accelerator().supports_ray_masks())
                throw InputError(where_,
                                 "a prelit render needs ray masks, and this Embree was built "
                                 "without EMBREE_RAY_MASK");
            if (shot.sensor.medium && shot.settings.is_volumetric)
                diagnostics_.warn(
                    where_,
                    R"(the camera's medium is CG and lies over the plate; haze that was photographed belongs in a shape with the role "real")");
            shot.plates = PlateSet(shot.scene, sensors_[sensor]);
        }
        if (shot.scene.media().left_some_out())
            diagnostics_.warn(
                where_,
                R"(the scene's media are left out; only the integrator "volpath" renders them)");
        if (shot.settings.preview) {
            adapt_to_preview(shot);
        } else if (shot.scene.lights().size() == 0 && !shot.scene.is_prelit()) {
            diagnostics_.warn(where_, "the scene has no emitter, so it is black");
        }
        return shot;
    }

private:
    void adapt_to_preview(Shot& shot) {
        if (shot.scene.is_prelit())
            throw InputError(where_, "split_sum cannot render a prelit scene");
        int& samples = shot.sensor.sampler.samples_per_pixel;
        samples = std::min(samples, SplitSumSettings::usual_samples);
        shot.sensor.sampler.is_regular = true;

        const LightSet& lights = shot.scene.lights();
        const Bake* bake = shot.settings.preview->bake.get();
        if (lights.size() > int(lights.has_environment()))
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

    void add(const ObjectPtr& object, const Element& element, bool is_held) {
        if (const auto shape = std::dynamic_pointer_cast<const Shape>(object)) {
            contents_.shapes.push_back(shape);
        } else if (const auto list = std::dynamic_pointer_cast<const ShapeList>(object)) {
            contents_.shapes.insert(contents_.shapes.end(), list->shapes.begin(),
                                    list->shapes.end());
        } else if (const auto instance = std::dynamic_pointer_cast<const Instance>(object)) {
            contents_.instances.push_back(instance);
        } else if (const auto light = std::dynamic_pointer_cast<const Light>(object)) {
            const bool is_environment = dynamic_cast<const Environment*>(light.get()) != nullptr;
            if (is_environment && has_environment_)
                diagnostics_.add({element.where, "the scene already has an environment"});
            has_environment_ |= is_environment;
            contents_.lights.push_back(light);
        } else if (const auto sensor = std::dynamic_pointer_cast<const Sensor>(object)) {
            sensors_.push_back(sensor);
        } else if (const auto settings =
                       std::dynamic_pointer_cast<const IntegratorSettings>(object)) {
            if (settings_) diagnostics_.add({element.where, "the scene already has an integrator"});
            settings_ = settings;
        } else if (!is_held && (element.tag == "emitter" || element.tag == "rfilter" ||
                                element.tag == "film" || element.tag == "sampler")) {
            const char* holder = element.tag == "emitter"   ? "shape"
                                 : element.tag == "rfilter" ? "film"
                                                            : "sensor";
            diagnostics_.warn(
                element.where,
                element.type + " does nothing here; it belongs in a <" + holder + ">");
        }
    }

    void add_missing_integrator(Builder& builder, const std::string& chosen, bool is_legacy) {
        if (diagnostics_.has_errors()) return;
        Element usual{.tag = "integrator", .type = is_legacy ? "direct" : "path", .where = where_};
        if (chosen.empty())
            diagnostics_.warn(
                where_, "the scene has no <integrator>, so Scrim uses " + in_quotes(usual.type));
        const Nested nested{.element = &usual};
        settings_ =
            std::static_pointer_cast<const IntegratorSettings>(builder.build({&nested, 1})[0]);
    }

    Location where_;
    Diagnostics& diagnostics_;
    SceneContents contents_;
    std::vector<std::shared_ptr<const Sensor>> sensors_;
    std::shared_ptr<const IntegratorSettings> settings_;
    bool has_environment_ = false;
};

}  // namespace

std::optional<Shot> load_shot(const std::string& path, const LoadOptions& options,
                              Diagnostics& diagnostics) {
    try {
        Definitions definitions = options.definitions;
        if (options.frame) definitions.emplace("frame", std::to_string(*options.frame));
        Document document = read_document(path, definitions, options.search_folders, diagnostics);
        warn_about_unused(options.definitions, document.used_variables, {path}, diagnostics);
        if (options.material.built)
            document.by_id["material"] = &document.elements.emplace_back(options.material);
        TopLevel top(document, options, diagnostics);
        if (diagnostics.has_errors()) return std::nullopt;
        Shot shot = top.make_shot(options.sensor);
        shot.input_files = document.search_path.found();
        shot.input_files.push_back(path);
        return shot;
    } catch (const InputError& error) {
        diagnostics.add(error);
    }
    return std::nullopt;
}

}  // namespace scrim
