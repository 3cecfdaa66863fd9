#include "scene/settings/aov_request.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"

namespace scrim {
namespace {

struct MitsubaOutput {
    std::string_view type, suffixes;
    SurfaceValue value;
};

constexpr auto mitsuba_outputs = std::to_array<MitsubaOutput>({
    {"albedo", "R G B", SurfaceValue::albedo},
    {"depth", "T", SurfaceValue::distance},
    {"position", "X Y Z", SurfaceValue::position},
    {"uv", "U V", SurfaceValue::uv},
    {"geo_normal", "X Y Z", SurfaceValue::true_normal},
    {"sh_normal", "X Y Z", SurfaceValue::shading_normal},
    {"dp_du", "X Y Z", SurfaceValue::along_u},
    {"dp_dv", "X Y Z", SurfaceValue::along_v},
    {"prim_index", "I", SurfaceValue::primitive_number},
    {"shape_index", "I", SurfaceValue::shape_number},
});

std::vector<std::string> words_of(std::string_view list) {
    const std::vector<std::string_view> words = split(list);
    return {words.begin(), words.end()};
}

}  // namespace

void AovRequest::set_names(std::string_view list, const Location& source) {
    names = words_of(list);
    where = source;
}

bool lists_motion(std::string_view list) { return std::ranges::count(split(list), "motion") > 0; }

AovRequest read_aov_request(Parameters& in) {
    AovRequest request;
    request.set_names(in.text("aovs", "", "[Layers](layers.md) to write, as for `--aov`."),
                      in.location_of("aovs"));
    constexpr std::string_view prefix = "path_";
    for (const std::string& name :
         in.names_from(prefix, "string", "A light path expression, as for `--path`."))
        request.paths.push_back(
            {name.substr(prefix.size()), in.text(name, "", ""), in.location_of(name)});
    return request;
}

std::vector<NamedValue> read_named_values(Parameters& in) {
    std::vector<std::string> types;
    types.reserve(mitsuba_outputs.size());
    for (const MitsubaOutput& output : mitsuba_outputs) types.emplace_back(output.type);

    std::vector<NamedValue> values;
    for (const std::string& item :
         words_of(in.text("aovs", "", "A list of NAME:TYPE. The types are " + join(types) + "."))) {
        const size_t colon = item.find(':');
        if (colon == 0 || colon == std::string::npos)
            in.fail("aovs", "must list NAME:TYPE, not " + in_quotes(item));
        const std::string type = item.substr(colon + 1);
        const auto* output = std::ranges::find(mitsuba_outputs, type, &MitsubaOutput::type);
        if (output != mitsuba_outputs.end()) {
            values.push_back({item.substr(0, colon), words_of(output->suffixes), output->value,
                              in.location_of("aovs")});
        } else {
            in.warn("aovs", "has the type " + in_quotes(type) + ", which is left out; Scrim has " +
                                join(types));
        }
    }
    return values;
}

}  // namespace scrim
