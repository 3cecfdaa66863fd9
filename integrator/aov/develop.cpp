#include "integrator/aov/develop.h"

#include "integrator/aov/aov_layout.h"
#include "integrator/aov/cryptomatte.h"
#include "integrator/aov/variance.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

using Aov = AovLayout::Aov;

struct Pixel {
    const Film& film;
    size_t index;
    std::optional<Composite> composite;

    Rgbf light(int channel, bool takes_rest = false) const {
        if (composite) return composite->relit(channel, takes_rest);
        return film.mean_color_of(index, channel) +
               (takes_rest ? film.shadow_in(index).tint : Rgbf(0));
    }

    Rgbf albedo(int channel) const {
        return film.mean_color_of(index, channel) + (composite ? composite->albedo() : Rgbf(0));
    }
};

/// Some channels of the image, and how to compute them for a pixel.
struct ChannelGroup {
    std::vector<std::string> channels;
    std::function<void(const Pixel& pixel, float* values)> write;
};

struct Rgba {
    Rgbf color;
    float alpha = 0;
};

Rgba shadow_of(const Pixel& pixel, int channel) {
    const Rgbf unshadowed = pixel.light(channel);
    const Rgbf lost =
        per_channel([](float all, float arrived) { return std::max(all - arrived, 0.F); },
                    unshadowed, pixel.light(channel + 3));
    return {lost, mean(unshadowed) > 0 ? std::min(mean(lost) / mean(unshadowed), 1.F) : 0};
}

/// A filter's negative lobes may not take it below 0 or above 1, as they may not alpha.
Rgbf id_matte_of(const Pixel& pixel, int channel) {
    const auto [plain, negative] = pixel.film.slots_of(pixel.index);
    const Rgbf sharpened = pixel.film.mean_color_of(pixel.index, channel);
    if (negative.weight >= 0) return sharpened;
    const float* sums = plain.channels + channel;
    return per_channel(
        [](float value, float soft) {
            return std::clamp(value, std::min(soft, 0.F), std::max(soft, 1.F));
        },
        sharpened, Rgbf(sums[0], sums[1], sums[2]) / plain.samples);
}

Rgba prelit_value_of(const Aov& aov, const Composite& composite) {
    if (aov.kind == AovLayout::Kind::multiplier) return {composite.multiplier()};
    if (aov.kind == AovLayout::Kind::synthetic)
        return {composite.synthetic(), composite.synthetic_alpha()};
    return {composite.photographed(aov.channel, aov.takes_rest)};
}

Rgba value_of(const Aov& aov, const Pixel& pixel) {
    switch (aov.kind) {
        case AovLayout::Kind::light:
            return {pixel.light(aov.channel, aov.takes_rest)};
        case AovLayout::Kind::mean:
            return {pixel.film.mean_color_of(pixel.index, aov.channel)};
        case AovLayout::Kind::id_matte:
            return {id_matte_of(pixel, aov.channel)};
        case AovLayout::Kind::albedo:
            return {pixel.albedo(aov.channel)};
        case AovLayout::Kind::catcher:
            return {pixel.film.shadow_in(pixel.index).floor};
        case AovLayout::Kind::raw:
            return {per_channel(
                [](float light, float color) {
                    return std::abs(color) > 1e-6F ? light / color : 0;
                },
                pixel.light(aov.channel), pixel.albedo(pixel.film.layout().diffuse_color))};
        case AovLayout::Kind::pixel_centre: {
            const float* values = pixel.film.slots_of(pixel.index)[0].channels + aov.channel;
            return {{values[0], values[1], values[2]}};
        }
        case AovLayout::Kind::shadow:
            return shadow_of(pixel, aov.channel);

        default:
            return pixel.composite ? prelit_value_of(aov, *pixel.composite) : Rgba{};
    }
}

bool holds_light(const Aov& aov) {
    using enum AovLayout::Kind;
    return std::ranges::count(std::array{light, raw, catcher, shadow, photographed, synthetic},
                              aov.kind) > 0;
}

ChannelGroup id_matte_group(const Aov& aov, const Film& film, const Scene& scene, Image& image) {
    const Cryptomatte mattes =
        aov.kind == AovLayout::Kind::object_mattes
            ? Cryptomatte(aov.name, scene.names().objects,
                          [&](const Coverage& seen) {
                              return scene.object_number(seen.shape, seen.instance);
                          })
            : Cryptomatte(aov.name, scene.names().materials,
                          [&](const Coverage& seen) { return scene.material_of(seen.shape)[0]; });
    mattes.describe(image);
    return {mattes.channels(), [mattes, &film](const Pixel& pixel, float* values) {
                mattes.write(film.coverage_of(pixel.index), values);
            }};
}

ChannelGroup group_of(const Aov& aov, const Film& film) {
    ChannelGroup group;
    for (const std::string& suffix : aov.suffixes)
        group.channels.push_back(aov.name + "." + suffix);
    if (aov.suffixes.empty()) group.channels = {aov.name};
    if (aov.kind == AovLayout::Kind::variance) {
        group.write = [variances = estimate_variances(film)](const Pixel& pixel, float* values) {
            const auto [r, g, b] = variances[pixel.index];
            std::ranges::copy(std::array{r, g, b}, values);
        };
        return group;
    }
    const float gain = holds_light(aov) ? film.settings().gain : 1;
    group.write = [&aov, gain, width = group.channels.size()](const Pixel& pixel, float* values) {
        const auto [unexposed, alpha] = value_of(aov, pixel);
        const Rgbf color = unexposed * gain;
        std::copy_n(std::array{color.r, color.g, color.b, alpha}.begin(), width, values);
    };
    return group;
}

}  // namespace

void describe_render(const Shot& shot, Image& image) {
    const Sensor& sensor = shot.sensor;
    image.attributes["worldToCamera"] = sensor.camera.world_to_camera();
    image.attributes["worldToNDC"] = sensor.camera.world_to_film(image.frame.aspect());
    image.attributes["software"] = "Scrim " SCRIM_VERSION;
    image.attributes["scrim/version"] = SCRIM_VERSION;
    // EXR has no unsigned attribute.
    const uint32_t seed = sensor.sampler.seed;
    image.attributes["scrim/seed"] = int(seed) >= 0 ? HeaderValue(int(seed)) : std::to_string(seed);
    image.attributes["scrim/samples"] = sensor.sampler.samples_per_pixel;
}

Image develop_all(const Film& film, const Shot& shot) {
    const FilmSettings& settings = shot.sensor.film;
    Image image = film.develop(settings.channels, settings.has_alpha);
    describe_render(shot, image);
    if (film.layout().aovs.empty()) return image;

    const size_t width = image.channels.size();
    const std::vector<float> beauty = std::exchange(image.values, {});
    std::vector<ChannelGroup> groups;
    for (const Aov& aov : film.layout().aovs) {
        groups.push_back(aov.channel < 0 ? id_matte_group(aov, film, shot.scene, image)
                                         : group_of(aov, film));
        const std::vector<std::string>& added = groups.back().channels;
        image.channels.insert(image.channels.end(), added.begin(), added.end());
        if (aov.is_exact) image.exact_channels.insert(added.begin(), added.end());
    }
    image.values.resize(image.window.pixel_count() * image.channels.size());
    for (size_t index = 0; index < image.window.pixel_count(); ++index) {
        Pixel pixel{film, index};
        if (film.layout().is_prelit) pixel.composite.emplace(film, index);
        float* values = std::copy_n(&beauty[index * width], width, image.pixel(index));
        for (const ChannelGroup& group : groups) {
            group.write(pixel, values);
            values += group.channels.size();
        }
    }
    return image;
}

}  // namespace scrim
