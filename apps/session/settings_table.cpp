#include "apps/session/settings_table.h"

#include "apps/session/setting_text.h"
#include "core/image/texture_cache.h"
#include "core/io/text.h"
#include "core/runtime/diagnostics.h"
#include "scene/shot.h"

namespace scrim {
namespace {

using enum Setting::Offered;

/// A setting's values, one for each time that its flag is given.
struct Spelling {
    using Texts = std::vector<std::string>;

    Texts operator()(const bool* is_set) const { return *is_set ? Texts{""} : Texts{}; }
    Texts operator()(const std::string* text) const {
        return text->empty() ? Texts{} : Texts{*text};
    }

    template <class T>
    Texts operator()(const std::optional<T>* value) const {
        return *value ? Texts{spelt(**value)} : Texts{};
    }

    template <class T>
    Texts operator()(const std::vector<T>* values) const {
        Texts texts;
        for (const T& value : *values) texts.push_back(spelt(value));
        std::erase(texts, "");
        return texts;
    }

    static std::string spelt(const auto& value) { return text_of(value); }
    static std::string spelt(const std::string& text) { return text; }
    static std::string spelt(int number) { return std::to_string(number); }
    static std::string spelt(unsigned number) { return std::to_string(number); }
    static std::string spelt(float number) { return format_number(number); }
    static std::string spelt(const PathAov& path) { return path.name + "=" + path.expression; }
    static std::string spelt(const std::pair<std::string, std::string>& pair) {
        return pair.first + "=" + pair.second;
    }
};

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

void shrink(FilmSettings& film, int longest_side) {
    const int64_t side = std::max(film.frame.width, film.frame.height);
    const auto shrunk = [&](int length) {
        return std::max(int(int64_t{length} * longest_side / side), 1);
    };
    if (side > longest_side) resize(film, shrunk(film.frame.width), shrunk(film.frame.height));
}

void crop_to(FilmSettings& film, const Window& crop) {
    film.crop = crop;
    if (!film.frame.contains(crop))
        throw InputError({"--crop"},
                         text_of(crop) + " leaves the " + film.frame.size_text() + " frame",
                         Code::bad_value);
}

void add_overscan(Shot& shot, int margin) {
    if (margin > 0 && shot.scene.is_prelit())
        throw InputError({"--overscan"}, "a prelit render ends where its plate does");
    if (margin > max_film_side)
        throw InputError({"--overscan"}, "it is wider than any frame", Code::bad_value);
    Window& crop = shot.sensor.film.crop;
    crop = {crop.x - margin, crop.y - margin, crop.width + 2 * margin, crop.height + 2 * margin};
}

void keep_depths(Shot& shot) {
    if (shot.scene.is_prelit() || shot.settings.split_sum)
        throw InputError({"--deep"}, shot.scene.is_prelit() ? "a prelit render's plate has no depth"
                                                            : "split_sum makes no deep image");
    shot.settings.layers.is_deep = true;
}

void stop_at_noise(const RenderSettings& settings, Shot& shot) {
    if (shot.settings.split_sum)
        throw InputError({"--noise"}, "split_sum has no noise to wait for");
    shot.sensor.sampler.noise = *settings.noise;
    shot.sensor.sampler.samples_per_pixel = settings.spp.value_or(SamplerSettings::usual_limit);
}

void stop_at_time(const RenderSettings& settings, Shot& shot) {
    shot.sensor.sampler.is_timed = true;
    if (!shot.settings.split_sum)
        shot.sensor.sampler.samples_per_pixel = settings.spp.value_or(SamplerSettings::usual_limit);
}

void replace_paths(const std::vector<PathAov>& paths, AovRequest& request) {
    request.paths.clear();
    for (const auto& [name, expression] : paths)
        request.paths.push_back({name, expression, {"--path"}});
}

void require(bool holds, const std::string& flag, const std::string& problem) {
    if (!holds) throw InputError({flag}, problem, Code::bad_value);
}

}  // namespace

std::vector<Setting> settings_table(SceneOptions& options) {
    RenderSettings& s = options.render;
    return {
        {.target = &options.load.definitions,
         .names = "-D,--define",
         .kind = "NAME=VALUE",
         .help = "Give $NAME a value in the scene",
         .fingerprint_order = 1},
        {.target = &s.spp,
         .names = "--spp",
         .help = "Samples in each pixel",
         .apply = [&](Shot& shot) { shot.sensor.sampler.samples_per_pixel = *s.spp; }},
        {.target = &s.resolution,
         .names = "--res",
         .kind = "WxH",
         .help = "The size of the frame",
         .fingerprint_order = 2,
         .apply =
             [&](Shot& shot) {
                 resize(shot.sensor.film, s.resolution->width, s.resolution->height);
             }},
        {.target = &s.max_depth,
         .names = "--max-depth",
         .help = "The most segments in a path; -1 is unlimited",
         .low = -1,
         .fingerprint_order = 5,
         .needs_paths = true,
         .apply = [&](Shot& shot) { shot.settings.max_depth = *s.max_depth; }},
        {.target = &s.noise,
         .names = "--noise",
         .kind = "LEVEL",
         .help = "Render each region until its relative error is this low; --spp is then a limit",
         .fingerprint_order = 6,
         .apply = [&](Shot& shot) { stop_at_noise(s, shot); }},
        {.target = &s.no_learning,
         .names = "--no-learning",
         .help = "Spend rays the same way throughout, without learning from the first samples",
         .fingerprint_order = 7,
         .needs_paths = true,
         .apply = [](Shot& shot) { shot.settings.learns = false; }},
        {.target = &s.clamp,
         .names = "--clamp",
         .kind = "X",
         .help = "Dim indirect light to this in each sample; 0 is off",
         .fingerprint_order = 8,
         .needs_paths = true,
         .apply = [&](Shot& shot) { shot.settings.clamp = *s.clamp; }},
        {.target = &s.seed,
         .names = "--seed",
         .help = "Another seed gives other noise",
         .fingerprint_order = 9,
         .apply = [&](Shot& shot) { shot.sensor.sampler.seed = *s.seed; }},
        {.target = &options.load.search_folders,
         .names = "-a,--append",
         .kind = "DIRS",
         .help = "More folders to find files in, split by ;"},
        {.target = &options.context.threads,
         .names = "-t,--threads",
         .help = "By default, one for each CPU",
         .high = 4096},
        {.target = &options.context.texture_cache_megabytes,
         .names = "--texture-cache",
         .help = "Megabytes for tiled and very large images; by default 2048",
         .low = TextureCache::least_megabytes},
        {.target = &s.strict, .names = "--strict", .help = "Treat warnings as errors"},

        {.target = &options.assignments,
         .names = "--set",
         .kind = "ID.PARAM=VALUE",
         .help = "Change a parameter of the node with that id",
         .offered = for_scenes},
        {.target = &s.max_resolution,
         .names = "--max-res",
         .help = "Shrink the frame until no side is longer than this",
         .offered = for_scenes,
         .fingerprint_order = 3,
         .apply = [&](Shot& shot) { shrink(shot.sensor.film, *s.max_resolution); }},
        {.target = &s.crop,
         .names = "--crop",
         .kind = "X,Y,W,H",
         .help = "Render only these pixels",
         .offered = for_scenes,
         .fingerprint_order = 4,
         .apply = [&](Shot& shot) { crop_to(shot.sensor.film, *s.crop); }},
        {.target = &s.overscan,
         .names = "--overscan",
         .help = "Render this many more pixels on each side, outside the frame",
         .offered = for_scenes,
         .low = 0,
         .high = max_film_side,
         .fingerprint_order = 16,
         .apply = [&](Shot& shot) { add_overscan(shot, *s.overscan); }},
        {.target = &s.aovs,
         .names = "--aov",
         .kind = "LIST",
         .help = "More layers for the EXR, or all: light_groups, shading, data, id, "
                 "shadow_groups, cryptomatte, prelit, variance, or single layers of those. Ask for "
                 "motion and raw by name",
         .offered = for_scenes,
         .fingerprint_order = 10,
         .apply = [&](Shot& shot) { shot.settings.layers.set_names(join(s.aovs), {"--aov"}); }},
        {.target = &s.paths,
         .names = "--path",
         .kind = "NAME=EXPR",
         .help = "A layer for a light path expression; the first that matches takes the light",
         .offered = for_scenes,
         .fingerprint_order = 11,
         .apply = [&](Shot& shot) { replace_paths(s.paths, shot.settings.layers); }},
        {.target = &s.integrator,
         .names = "--integrator",
         .kind = "NAME",
         .help = "Use this one, whatever the scene says",
         .offered = for_scenes,
         .fingerprint_order = 12},
        {.target = &s.sensor,
         .names = "-s,--sensor",
         .help = "Which of the scene's sensors, from 0",
         .offered = for_scenes,
         .low = 0,
         .fingerprint_order = 13},
        {.target = &s.camera,
         .names = "--camera",
         .kind = "NAME",
         .help = "The same by its id, or a camera of an asset; \"overview\" frames a whole asset",
         .offered = for_scenes,
         .fingerprint_order = 18},
        {.target = &options.load.environment,
         .names = "--env",
         .kind = "FILE",
         .help = "Replace its environment by an HDRI, or by studio, daylight, overcast, backlit, "
                 "furnace or none",
         .offered = for_scenes,
         .fingerprint_order = 19},

        {.target = &s.frame,
         .names = "--frames",
         .offered = by_name,
         .low = std::numeric_limits<int>::min(),
         .fingerprint_order = 14},
        {.target = &s.extra_aovs,
         .names = "extra_aovs",
         .offered = by_name,
         .fingerprint_order = 15,
         .apply =
             [&](Shot& shot) {
                 std::ranges::copy(s.extra_aovs, std::back_inserter(shot.settings.layers.names));
             }},
        {.target = &s.time_limit,
         .names = "--time",
         .kind = "SECONDS",
         .help = "Stop after this long; --spp is then a limit",
         .offered = by_name,
         .apply = [&](Shot& shot) { stop_at_time(s, shot); }},
        {.target = &s.shard,
         .names = "--shard",
         .kind = "I/N",
         .help = "Render part I of N, from 0, for `scrim merge`",
         .offered = by_name},
        {.target = &s.float_output,
         .names = "--float",
         .help = "Write 32-bit colour to an EXR",
         .offered = by_name,
         .apply = [](Shot& shot) { shot.sensor.film.output.precision = Precision::single; }},
        {.target = &s.deep,
         .names = "--deep",
         .offered = by_name,
         .fingerprint_order = 17,
         .apply = keep_depths},
        {.target = &s.denoise,
         .names = "--denoise",
         .help = "Use Open Image Denoise; an EXR keeps the noisy beauty too",
         .offered = by_name},
    };
}

std::vector<std::string> Setting::words() const {
    std::vector<std::string> words = std::visit(Spelling(), target);
    for (std::string& word : words) word = word.empty() ? flag() : flag() + "=" + word;
    return words;
}

std::vector<std::string> picture_flags(SceneOptions options) {
    std::vector<Setting> rows = settings_table(options);
    std::ranges::sort(rows, {}, &Setting::fingerprint_order);
    std::vector<std::string> words;
    for (const Setting& row : rows) {
        if (row.fingerprint_order > 0) std::ranges::copy(row.words(), std::back_inserter(words));
    }
    return words;
}

std::vector<std::string> scene_flags(SceneOptions options) {
    std::vector<std::string> words;
    for (const Setting& row : settings_table(options)) {
        if (row.offered != by_name) std::ranges::copy(row.words(), std::back_inserter(words));
    }
    return words;
}

void check_settings(const RenderSettings& settings) {
    SceneOptions options{.render = settings};
    for (const Setting& row : settings_table(options)) {
        const auto* const* count = std::get_if<std::optional<int>*>(&row.target);
        if (count != nullptr && **count)
            require(***count >= row.low, row.flag(),
                    "expected " + std::to_string(row.low) + " or more");
    }
    if (settings.resolution) parse_resolution(text_of(*settings.resolution));
    if (settings.crop) parse_crop(text_of(*settings.crop));
    const float noise = settings.noise.value_or(1);
    require(noise > 0 && noise <= 1, "--noise",
            "expected a share above 0 and up to 1, such as 0.02");
    require(settings.clamp.value_or(0) >= 0, "--clamp", "expected 0 or more");
    require(settings.time_limit.value_or(1) > 0, "--time", "expected a number of seconds above 0");
    require(settings.camera.empty() || !settings.sensor, "--camera",
            "give it or --sensor, not both");
    if (!settings.shard) return;
    parse_shard(text_of(*settings.shard));
    require(!settings.time_limit, "--time", "shards must all reach the same samples; give --spp");
    require(settings.shard->count == 1 || !settings.noise, "--noise",
            "it is judged against the whole frame, which a shard lacks; give --spp");
    require(!settings.denoise, "--denoise", "it needs the whole frame, which a shard lacks");
}

Window resized_frame(const RenderSettings& settings, const Window& frame) {
    FilmSettings film;
    film.frame = film.crop = frame;
    if (settings.resolution) resize(film, settings.resolution->width, settings.resolution->height);
    if (settings.max_resolution) shrink(film, *settings.max_resolution);
    return film.frame;
}

void apply_settings(const RenderSettings& settings, Shot& shot, Diagnostics& diagnostics) {
    SceneOptions options{.render = settings};
    for (const Setting& row : settings_table(options)) {
        if (!row.apply || row.words().empty()) continue;
        if (row.needs_paths && shot.settings.split_sum)
            diagnostics.warn({row.flag()},
                             "it has no effect, since split_sum traces only the camera's rays",
                             Code::no_effect);
        else
            row.apply(shot);
    }
}

}  // namespace scrim
