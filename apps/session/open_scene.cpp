#include "apps/session/open_scene.h"

#include <iostream>

#include "core/image/color_management.h"
#include "core/image/image_map.h"
#include "core/io/text.h"
#include "integrator/aov/aov_layout.h"

namespace scrim {
namespace {

template <size_t Count>
std::array<int, Count> parse_sizes(const std::string& flag, const std::string& text,
                                   const char* separators, const std::string& example) {
    const std::vector<std::string_view> words = split(text, separators);
    std::array<int, Count> sizes{};
    for (size_t i = 0; i < Count; ++i) {
        const int64_t size = words.size() == Count ? parse_integer(words[i]).value_or(-1) : -1;
        const bool is_extent = i + 2 >= Count;
        if (size < (is_extent ? 1 : 0) || size > max_film_side) {
            throw InputError({flag}, "expected something like " + example +
                                         ", with sides of 1 to " + std::to_string(max_film_side) +
                                         ", not " + in_quotes(text));
        }
        sizes[i] = int(size);
    }
    return sizes;
}

/// The scene's own crop keeps showing the same part of the picture.
void resize(FilmSettings& film, int width, int height) {
    const auto scaled = [](int position, int from, int to) {
        return int(int64_t(position) * to / from);
    };
    const int x = scaled(film.crop.x, film.frame.width, width);
    const int y = scaled(film.crop.y, film.frame.height, height);
    film.crop = {
        x, y, std::max(scaled(film.crop.x + film.crop.width, film.frame.width, width) - x, 1),
        std::max(scaled(film.crop.y + film.crop.height, film.frame.height, height) - y, 1)};
    film.frame = {0, 0, width, height};
}

void apply_layer_flags(const SceneOptions& options, AovRequest& request) {
    if (!options.layers.empty()) request.set_names(join(options.layers), {"--aov"});
    request.names.insert(request.names.end(), options.added_layers.begin(),
                         options.added_layers.end());
    if (!options.paths.empty()) request.paths.clear();
    for (const std::string& path : options.paths) {
        const size_t equals = path.find('=');
        if (equals == std::string::npos)
            throw InputError({"--path"}, "expected NAME=EXPRESSION, not " + in_quotes(path));
        request.paths.push_back({path.substr(0, equals), path.substr(equals + 1), {"--path"}});
    }
}

void check_layers(Shot& shot, const Location& scene, Diagnostics& diagnostics) {
    const AovLayout plan(shot, diagnostics);
    FilmSettings::Channels& channels = shot.sensor.film.channels;
    if (plan.aovs.empty() || channels == FilmSettings::Channels::rgb) return;
    diagnostics.warn(scene,
                     "layers are in RGB, so the beauty is too, whatever the film's pixel format");
    channels = FilmSettings::Channels::rgb;
}

void apply_flags(const SceneOptions& options, Shot& shot) {
    apply_layer_flags(options, shot.settings.layers);
    SamplerSettings& sampler = shot.sensor.sampler;
    sampler.samples_per_pixel = options.samples_per_pixel.value_or(sampler.samples_per_pixel);
    if (options.noise) {
        if (!(*options.noise > 0 && *options.noise <= 1))
            throw InputError({"--noise"}, "expected a share above 0 and up to 1, such as 0.02");
        sampler.noise = *options.noise;
        sampler.samples_per_pixel =
            options.samples_per_pixel.value_or(SamplerSettings::usual_limit);
    }
    shot.settings.learns &= !options.skips_learning;
    if (shot.settings.preview && options.noise)
        throw InputError({"--noise"}, "split_sum has no noise to wait for");
    sampler.seed = options.seed.value_or(sampler.seed);
    shot.settings.max_depth = options.max_depth.value_or(shot.settings.max_depth);

    shot.settings.clamp = options.clamp.value_or(shot.settings.clamp);
    if (!(shot.settings.clamp >= 0)) throw InputError({"--clamp"}, "expected 0 or more");

    FilmSettings& film = shot.sensor.film;
    if (!options.resolution.empty()) {
        const auto [width, height] = parse_sizes<2>("--res", options.resolution, "xX", "1920x1080");
        resize(film, width, height);
    }
    if (const int64_t side = std::max(film.frame.width, film.frame.height);
        side > options.longest_side.value_or(side)) {
        const auto shrunk = [&](int length) {
            return std::max(int(int64_t{length} * *options.longest_side / side), 1);
        };
        resize(film, shrunk(film.frame.width), shrunk(film.frame.height));
    }
    if (!options.crop.empty()) {
        const auto [x, y, width, height] =
            parse_sizes<4>("--crop", options.crop, ",", "100,50,640,360");
        film.crop = {x, y, width, height};
        if (!film.frame.contains(film.crop))
            throw InputError({"--crop"},
                             options.crop + " leaves the " + film.frame.size_text() + " frame");
    }
}

std::string lights_by_role(const Scene& scene) {
    std::string lines;
    for (const Role role : {Role::real, Role::synthetic, Role::removed}) {
        std::vector<std::string> names;
        for (int light = 0; light < scene.lights().size(); ++light) {
            if (scene.lights().all()[light]->role() == role)
                names.push_back(in_quotes(scene.names().lights[light]));
        }
        if (!names.empty()) lines += name_of(role) + " lights: " + join(names) + "\n";
    }
    return lines;
}

}  // namespace

LoadOptions load_options(const SceneOptions& options) {
    LoadOptions load{.integrator = options.integrator,
                     .sensor = options.sensor.value_or(0),
                     .frame = options.frame};

    if (options.texture_cache) set_texture_cache_megabytes(*options.texture_cache);
    for (const std::string& definition : options.definitions) {
        const size_t equals = definition.find('=');
        if (equals == 0 || equals == std::string::npos)
            throw InputError({"-D"}, "expected NAME=VALUE, not " + in_quotes(definition));
        load.definitions[definition.substr(0, equals)] = definition.substr(equals + 1);
    }
    for (const std::string& folders : options.search_folders) {
        for (const std::string_view folder : split(folders, ";"))
            load.search_folders.emplace_back(folder);
    }
    return load;
}

std::optional<Shot> open_scene(const SceneOptions& options, const LoadOptions& load,
                               Diagnostics& diagnostics) {
    working_space();  // A broken config is then reported once, and not by every texture.
    std::optional<Shot> shot = load_shot(options.path, load, diagnostics);
    if (!shot) return std::nullopt;
    try {
        apply_flags(options, *shot);
        if (const Window& crop = shot->sensor.film.crop; crop.pixel_count() > max_film_pixels)
            throw InputError({options.path}, crop.size_text() + " is more than the " +
                                                 std::to_string(max_film_pixels) +
                                                 " pixels that one render can have; use --crop");
        check_layers(*shot, {options.path}, diagnostics);
        check_plates(shot->plates, shot->scene, shot->sensor.film.frame, diagnostics);
        if (options.is_strict && diagnostics.count(Severity::warning) > 0)
            throw InputError({options.path}, "refused, because --strict allows no warnings");
    } catch (const InputError& fault) {
        diagnostics.add(fault);
        return std::nullopt;
    }
    return shot;
}

std::string messages_of(const Diagnostics& diagnostics, bool includes_notes) {
    std::string lines;
    for (const Diagnostic& entry : diagnostics.entries()) {
        if (entry.severity != Severity::note || includes_notes) lines += entry.message() + "\n";
    }
    return lines;
}

std::optional<Shot> open_scene(const SceneOptions& options, bool prints_notes) {
    Diagnostics diagnostics;
    std::optional<Shot> shot = open_scene(options, load_options(options), diagnostics);
    std::cerr << messages_of(diagnostics, prints_notes);
    return shot;
}

std::string summary_of(const Shot& shot) {
    const Geometry& geometry = shot.scene.geometry();
    const int depth = shot.settings.max_depth;
    return join({counted(geometry.sizes.size(), "shape"),
                 counted(geometry.faces.size(), "triangle"),
                 counted(geometry.instance_group.size(), "instance"),
                 counted(shot.scene.materials().size(), "material"),
                 counted(shot.scene.lights().size(), "light")}) +
           "\n" +
           join({shot.sensor.film.crop.size_text(),
                 counted(shot.sensor.sampler.samples_per_pixel, "sample") + " a pixel",
                 depth == IntegratorSettings::unlimited ? "unlimited depth"
                                                        : "depth " + std::to_string(depth)}) +
           "\n" + lights_by_role(shot.scene);
}

}  // namespace scrim
