// A new material meets the battery without being asked.
#include <set>

#include "scene/compile/plugins.h"
#include "tests/support/battery.h"

namespace scrim {
namespace {

/// Their defaults do not make a plain reciprocal surface, so other tests list their cases.
// clang-format off
const std::set<std::string_view> listed_elsewhere{
    // These wrap other materials.
    "al_layer", "blendbsdf", "bumpmap", "coating", "mask", "mixturebsdf", "normalmap",
    "roughcoating", "three_lobe_stack", "twosided",
    // These scatter from a fibre, from a plate, or into another index.
    "al_hair", "hair", "prelit", "roughdielectric",
    // Their layers are dimmed by the view alone.
    "materialx", "openpbr"};
// clang-format on

const std::set<std::string_view> only_delta{"conductor", "dielectric", "null", "thindielectric"};

std::vector<BatteryCase> default_materials() {
    std::vector<BatteryCase> cases;
    for (const Plugin* plugin : all_plugins()) {
        const std::string type(plugin->type);
        if (plugin->tag == "bsdf" && !listed_elsewhere.contains(type))
            cases.push_back(
                {.name = type, .xml = bsdf(type), .is_delta = only_delta.contains(type)});
    }
    return cases;
}

INSTANTIATE_TEST_SUITE_P(Defaults, Battery, testing::ValuesIn(default_materials()),
                         battery_case_name);

}  // namespace
}  // namespace scrim
