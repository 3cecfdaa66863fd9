#include "integrator/layers/develop.h"

#include "integrator/layers/cryptomatte.h"
#include "integrator/layers/layer_plan.h"

namespace scrim {
namespace {

using Layer = LayerPlan::Layer;

/// Some channels of the image, and how to compute them for a pixel.
struct Column {
    std::vector<std::string> channels;
    std::function<void(size_t pixel, float* values)> write;
};

Rgbf mean_color(const Film& film, size_t pixel, int channel) {
    return {film.mean_of(pixel, channel), film.mean_of(pixel, channel + 1),
            film.mean_of(pixel, channel + 2)};
}

void write_shadow(const Film& film, size_t pixel, int channel, float* values) {
    const Rgbf unshadowed = mean_color(film, pixel, channel);
    const Rgbf lost =
        per_channel([](float all, float arrived) { return std::max(all - arrived, 0.F); },
                    unshadowed, mean_color(film, pixel, channel + 3));
    const float blocked = mean(unshadowed) > 0 ? std::min(mean(lost) / mean(unshadowed), 1.F) : 0;
    std::ranges::copy(std::array{lost.r, lost.g, lost.b, blocked}, values);
}

/// From the spread among runs of samples, each of which is stratified as the whole is.
float variance_of(const Film& film, const LayerPlan& plan, size_t pixel, int color) {
    std::array<double, LayerPlan::most_runs> deviations{};
    for (const Film::Slot& slot : film.slots_of(pixel)) {
        if (slot.weight == 0) continue;
        const auto run = [&](int index) {
            return slot.channels + plan.runs + index * LayerPlan::run_width;
        };
        double mean = 0;
        for (int index = 0; index < plan.run_count; ++index)
            mean += run(index)[color] / double(slot.samples);
        // One sample says only that the error may be as large as the value.
        if (plan.run_count == 1) return float(square(mean));
        for (int index = 0; index < plan.run_count; ++index)
            deviations[index] +=
                slot.weight * (run(index)[color] - run(index)[3] * mean) / slot.samples;
    }
    double sum = 0;
    for (const double deviation : deviations) sum += square(deviation);
    return float(std::min(sum * plan.run_count / (plan.run_count - 1), 1e38));
}

Column matte_column(const Layer& layer, const Film& film, const Scene& scene, Image& image) {
    const Cryptomatte mattes =
        layer.recipe == LayerPlan::Recipe::object_mattes
            ? Cryptomatte(layer.name, scene.names().objects,
                          [&](const Coverage& seen) {
                              return scene.object_number(seen.shape, seen.instance);
                          })
            : Cryptomatte(layer.name, scene.names().materials,
                          [&](const Coverage& seen) { return scene.material_of(seen.shape)[0]; });
    mattes.describe(image);
    return {mattes.channels(), [mattes, &film](size_t pixel, float* values) {
                mattes.write(film.coverage_of(pixel), film.slots_of(pixel)[0].samples, values);
            }};
}

Column column_of(const Layer& layer, const Film& film) {
    Column column;
    for (const std::string& suffix : layer.suffixes)
        column.channels.push_back(layer.name + "." + suffix);
    if (layer.suffixes.empty()) column.channels = {layer.name};
    column.write = [&layer, &film, width = int(column.channels.size())](size_t pixel,
                                                                        float* values) {
        using enum LayerPlan::Recipe;
        if (layer.recipe == shadow) return write_shadow(film, pixel, layer.channel, values);
        for (int part = 0; part < width; ++part) {
            values[part] = layer.recipe == variance ? variance_of(film, film.plan(), pixel, part)
                           : layer.recipe == pixel_centre
                               ? film.slots_of(pixel)[0].channels[layer.channel + part]
                               : film.mean_of(pixel, layer.channel + part);
        }
    };
    return column;
}

void describe_render(const Shot& shot, Image& image) {
    const Sensor& sensor = shot.sensor;
    image.attributes["worldToCamera"] = sensor.camera.world_to_camera();
    image.attributes["worldToNDC"] =
        sensor.camera.world_to_film(float(image.frame.width) / float(image.frame.height));
    image.attributes["software"] = "Scrim " SCRIM_VERSION;
    image.attributes["scrim/version"] = SCRIM_VERSION;
    image.attributes["scrim/seed"] = int(sensor.sampler.seed);
    image.attributes["scrim/samples"] = sensor.sampler.samples_per_pixel;
}

}  // namespace

Image develop_all(const Film& film, const Shot& shot) {
    const FilmSettings& settings = shot.sensor.film;
    Image image = film.develop(settings.channels, settings.has_alpha);
    describe_render(shot, image);
    if (film.plan().layers.empty()) return image;

    const size_t width = image.channels.size();
    const std::vector<float> beauty = std::exchange(image.values, {});
    std::vector<Column> columns;
    for (const Layer& layer : film.plan().layers) {
        columns.push_back(layer.channel < 0 ? matte_column(layer, film, shot.scene, image)
                                            : column_of(layer, film));
        const std::vector<std::string>& added = columns.back().channels;
        image.channels.insert(image.channels.end(), added.begin(), added.end());
        if (layer.is_exact) image.exact_channels.insert(added.begin(), added.end());
    }
    image.values.resize(image.window.pixel_count() * image.channels.size());
    for (size_t pixel = 0; pixel < image.window.pixel_count(); ++pixel) {
        float* values = std::copy_n(&beauty[pixel * width], width, image.pixel(pixel));
        for (const Column& column : columns) {
            column.write(pixel, values);
            values += column.channels.size();
        }
    }
    return image;
}

}  // namespace scrim
