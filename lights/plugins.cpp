#include "lights/light.h"

namespace scrim {

// clang-format off
PluginList emitter_plugins() {
    return {
        SCRIM_PLUGIN(area_plugin),
        SCRIM_PLUGIN(directional_plugin),
        SCRIM_PLUGIN(constant_plugin),
        SCRIM_PLUGIN(envmap_plugin),
        SCRIM_PLUGIN(sun_and_sky_plugin),
        SCRIM_PLUGIN(sun_plugin),
        SCRIM_PLUGIN(sky_plugin),
    };
}
// clang-format on

}  // namespace scrim
