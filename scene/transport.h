#pragma once

#include "core/plugin/plugin.h"

namespace scrim {

/// What a scene's `<integrator>` asks for.
struct Transport final : Object {
    static constexpr int unlimited = -1;

    int max_depth = unlimited;  // In segments: 1 shows the lights, and 2 what they shine on.
    int roulette_depth = 3;
    bool hides_emitters = false;
};

PluginList integrator_plugins();

}  // namespace scrim
