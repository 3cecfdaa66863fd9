#include "scene/settings/integrator_settings.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"
#include "scene/realtime/split_sum_settings.h"

namespace scrim {
namespace {

void read_left_out(Parameters& in, IntegratorSettings& settings) {
    const std::vector<std::string> names{"guiding",         "splitting",     "light_choice",
                                         "shadow_roulette", "pixel_efforts", "light_samples",
                                         "mirrors",         "portals"};
    const std::string list = in.text(
        "learning_without", "",
        "[Techniques](sampling.md#path-guiding) to leave out, to see what they are worth: " +
            join(names) + ".");
    for (const std::string_view word : split(list)) {
        const auto found = std::ranges::find(names, word);
        if (found == names.end())
            in.fail("learning_without", "has " + in_quotes(word) + "; choose from " + join(names));
        settings.is_left_out[found - names.begin()] = true;
    }
}

bool read_hide_emitters(Parameters& in) {
    return in.flag("hide_emitters", false,
                   "Let camera rays pass through lights, and miss the environment.");
}

std::shared_ptr<IntegratorSettings> read_settings(Parameters& in) {
    auto settings = std::make_shared<IntegratorSettings>();
    settings->hides_emitters = read_hide_emitters(in);
    settings->has_transparent_glass =
        in.flag("transparent_glass", false,
                "Make clear glass [transparent](lighting.md#glass-on-transparency) wherever the "
                "background behind it is.");
    settings->learns = in.flag("learning", true,
                               "Train path guiding and adaptive sampling on the first samples. It "
                               "changes only the noise.");
    settings->softens_terminator =
        in.flag("smooth_terminator", false,
                "Start rays where a coarse mesh would be if it were round, so that its facets cast "
                "no steps of shadow on it.");
    settings->is_watertight =
        in.flag("watertight", false,
                "Let no ray slip between two triangles of an instance or a moving mesh, as about "
                "one in a hundred million does. It is slower. Other meshes are always watertight.");
    read_left_out(in, *settings);
    settings->layers = read_aov_request(in);
    in.ignore("block_size", "Scrim sizes its own tiles.");
    in.ignore("samples_per_pass", "Scrim plans its own passes.");
    return settings;
}

template <bool IsVolumetric>
ObjectPtr make_path(Parameters& in) {
    const int max_depth = in.integer(
        "max_depth", IntegratorSettings::unlimited, {-1, infinity},
        "The most segments in a path: 1 shows the lights, 2 direct light, and -1 is unlimited.");
    const int roulette_depth =
        in.integer("rr_depth", IntegratorSettings().roulette_depth, {1, infinity},
                   "The depth from which Russian roulette may end weak paths. "
                   "Unless it is given, `learning` may end them sooner.");
    const float clamp = in.number("clamp", 0, not_negative,
                                  "Dims indirect light to this brightness in each sample, which "
                                  "removes fireflies and some energy. 0 is off.");
    const auto settings = read_settings(in);
    settings->caustics = in.choice<Caustics>(
        "caustics", {"full", "unbiased", "off"},
        "Whether paths may [start at the lights](caustics.md) too. `unbiased` never merges "
        "photons, and `off` traces from the camera alone.");
    settings->asks_for_caustics = in.has("caustics") && settings->caustics != Caustics::off;
    settings->is_volumetric = IsVolumetric;
    settings->clamp = clamp;
    settings->max_depth = max_depth;
    settings->roulette_depth = roulette_depth;
    if (in.has("rr_depth")) settings->learnt_roulette_depth = roulette_depth;
    return settings;
}

ObjectPtr make_direct(Parameters& in) {
    const auto settings = read_settings(in);
    settings->max_depth = 2;
    for (const char* name : {"shading_samples", "emitter_samples", "bsdf_samples"}) {
        if (in.integer(name, 1, not_negative, "Only 1 is followed.") != 1)
            in.warn(name, "is taken as 1; raise --spp for less noise");
    }
    return settings;
}

ObjectPtr make_split_sum(Parameters& in) {
    auto settings = std::make_shared<IntegratorSettings>();
    settings->hides_emitters = read_hide_emitters(in);
    settings->learns = false;
    settings->max_depth = 2;
    settings->layers = read_aov_request(in);
    in.ignore("rr_depth", "Only the camera's rays are traced.");
    const int max_depth = in.integer("max_depth", IntegratorSettings::unlimited, {-1, infinity},
                                     "Not followed, so below 2 it gets a warning.");
    if (max_depth == 0 || max_depth == 1)
        in.warn("max_depth", "is not followed; split_sum always shows direct light");
    if (in.number("clamp", 0, not_negative, "Not followed, so it gets a warning.") > 0)
        in.warn("clamp", "is not followed; split_sum has no indirect light to clamp");
    settings->split_sum = std::make_shared<SplitSumSettings>(in);
    return settings;
}

ObjectPtr make_aov(Parameters& in) {
    std::vector<NamedValue> values = read_named_values(in);
    const auto inner =
        in.child<IntegratorSettings>("integrator", "What renders the beauty. By default `path`.");
    const auto settings =
        std::make_shared<IntegratorSettings>(inner ? *inner : IntegratorSettings());
    settings->layers.named_values = std::move(values);
    return settings;
}

const Plugin path_tracer{
    "integrator", "path",
    "Path tracing. An integrator that Scrim lacks falls back to this, with a warning.",
    make_path<false>};
const Plugin volpath{
    "integrator", "volpath",
    "Path tracing with media. Passing through `null`, `mask` and "
    "`thindielectric` costs no depth. In a scene with media, this is the fallback.",
    make_path<true>};
const Plugin direct{"integrator", "direct", "Direct light only.", make_direct};
const Plugin split_sum{
    "integrator", "split_sum",
    "An instant preview, lit by the environment alone [as a game would](real_time.md).",
    make_split_sum};
const Plugin aov{"integrator", "aov", "Adds [data layers](layers.md) to another integrator.",
                 make_aov};

}  // namespace

PluginList integrator_plugins() { return {&path_tracer, &volpath, &direct, &split_sum, &aov}; }

}  // namespace scrim
