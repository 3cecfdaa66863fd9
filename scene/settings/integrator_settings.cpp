#include "scene/settings/integrator_settings.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"
#include "scene/realtime/split_sum_settings.h"

namespace scrim {
namespace {

void read_left_out(Parameters& in, Transport& transport) {
    const std::vector<std::string> names{"guiding", "splitting", "light_choice", "shadow_roulette",
                                         "pixel_efforts"};
    const std::string list =
        in.text("learning_without", "",
                "[Techniques](performance.md#learning) to leave out, to see what they are worth: " +
                    join(names) + ".");
    for (const std::string_view word : split(list)) {
        const auto found = std::ranges::find(names, word);
        if (found == names.end())
            in.fail("learning_without", "has " + in_quotes(word) + "; choose from " + join(names));
        transport.is_left_out[found - names.begin()] = true;
    }
}

bool read_hide_emitters(Parameters& in) {
    return in.flag("hide_emitters", false,
                   "Let camera rays pass through lights, and miss the environment.");
}

std::shared_ptr<Transport> read_transport(Parameters& in) {
    auto transport = std::make_shared<Transport>();
    transport->hides_emitters = read_hide_emitters(in);
    transport->learns = in.flag(
        "learning", true,
        "Learn from the first samples where rays are best spent. It changes only the noise.");
    transport->softens_terminator =
        in.flag("smooth_terminator", false,
                "Start rays where a coarse mesh would be if it were round, so that its facets cast "
                "no steps of shadow on it.");
    transport->is_watertight = in.flag("watertight", false,
                                       "Let no ray slip between two triangles, as about one in a "
                                       "hundred million does. It is slower.");
    read_left_out(in, *transport);
    transport->layers = read_layer_request(in);
    in.ignore("block_size", "Scrim sizes its own tiles.");
    in.ignore("samples_per_pass", "Scrim plans its own passes.");
    if (in.is_legacy() && in.flag("strict_normals", false, "Only `false` is followed.")) {
        in.warn("strict_normals", "is not followed; shading normals act as in Mitsuba 3");
    }
    return transport;
}

template <bool IsVolumetric>
ObjectPtr make_path(Parameters& in) {
    const int max_depth = in.integer(
        "max_depth", Transport::unlimited, {-1, infinity},
        "The most segments in a path: 1 shows the lights, 2 direct light, and -1 is unlimited.");
    const int roulette_depth = in.integer("rr_depth", Transport().roulette_depth, {1, infinity},
                                          "The depth from which weak paths are ended at random. "
                                          "Unless it is given, `learning` may end them sooner.");
    const float clamp = in.number("clamp", 0, not_negative,
                                  "Dims indirect light to this brightness in each sample, which "
                                  "removes fireflies and some energy. 0 is off.");
    const auto transport = read_transport(in);
    transport->is_volumetric = IsVolumetric;
    transport->clamp = clamp;
    transport->max_depth = max_depth;
    transport->roulette_depth = roulette_depth;
    if (in.has("rr_depth")) transport->learnt_roulette_depth = roulette_depth;
    return transport;
}

ObjectPtr make_direct(Parameters& in) {
    const auto transport = read_transport(in);
    transport->max_depth = 2;
    for (const char* name : {"shading_samples", "emitter_samples", "bsdf_samples"}) {
        if (in.integer(name, 1, not_negative, "Only 1 is followed.") != 1)
            in.warn(name, "is taken as 1; raise --spp for less noise");
    }
    return transport;
}

ObjectPtr make_split_sum(Parameters& in) {
    auto transport = std::make_shared<Transport>();
    transport->hides_emitters = read_hide_emitters(in);
    transport->learns = false;
    transport->max_depth = 2;
    transport->layers = read_layer_request(in);
    for (const char* name : {"max_depth", "rr_depth", "clamp"})
        in.ignore(name, "Only the camera's rays are traced.");
    transport->preview = std::make_shared<PreviewSettings>(in);
    return transport;
}

ObjectPtr make_aov(Parameters& in) {
    std::vector<NamedValue> values = read_named_values(in);
    const auto inner =
        in.child<Transport>("integrator", "What renders the beauty. By default `path`.");
    const auto transport = std::make_shared<Transport>(inner ? *inner : Transport());
    transport->layers.named_values = std::move(values);
    return transport;
}

const Plugin path_tracer{
    "integrator", "path",
    "Path tracing. An integrator that Scrim lacks falls back to this, with a warning.",
    make_path<false>};
const Plugin volpath{"integrator", "volpath",
                     "Path tracing with media. Shadow rays pass through `null`, `mask` and "
                     "`thindielectric`. In a scene with media, this is the fallback.",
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
