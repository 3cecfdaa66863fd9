#pragma once

#include <functional>

#include "core/plugin/plugin.h"
#include "lights/emitters/lat_long_map.h"

namespace scrim {

using PanoramaMaker = std::function<std::shared_ptr<const LatLongMap>(Parameters&)>;

/// The environment that a panorama makes, sampled by its brightness.
ObjectPtr make_environment_map(Parameters& in, const PanoramaMaker& make_panorama);

}  // namespace scrim
