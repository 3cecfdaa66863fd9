#pragma once

#include <functional>

#include "core/plugin/plugin.h"
#include "lights/emitters/lat_long_map.h"

namespace scrim {

using LatLongMapMaker =
    std::function<std::shared_ptr<const LatLongMap>(Parameters&, const Rgbf& gain)>;

/// The environment that a map makes, sampled by its brightness.
ObjectPtr make_environment_map(Parameters& in, const LatLongMapMaker& make_map);

}  // namespace scrim
