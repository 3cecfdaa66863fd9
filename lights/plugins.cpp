#include "lights/light.h"

namespace scrim {

PluginList emitter_plugins() {
    return {
        SCRIM_PLUGIN(area_plugin),     SCRIM_PLUGIN(point_plugin),
        SCRIM_PLUGIN(spot_plugin),     SCRIM_PLUGIN(directional_plugin),
        SCRIM_PLUGIN(constant_plugin), SCRIM_PLUGIN(envmap_plugin),
    };
}

}  // namespace scrim
