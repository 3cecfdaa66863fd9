#pragma once

#include <functional>

#include "core/plugin/plugin.h"
#include "lights/emitters/lat_long_map.h"

namespace scrim {

using LatLongMapMaker = std::function<std::shared_ptr<const LatLongMap>(Parameters&)>;

/// The environment that a map makes, sampled by its brightness. An edit to the parameters in
/// `texels_ignore` keeps the tables for that.
ObjectPtr make_environment_map(Parameters& in,
                               std::initializer_list<std::string_view> texels_ignore,
                               const LatLongMapMaker& make_map);

}  // namespace scrim
