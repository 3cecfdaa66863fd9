#include "bsdf/light_group.h"

#include "core/plugin/parameters.h"

namespace scrim {

LightGroup read_light_group(Parameters& in) {
    constexpr std::string_view name = "light_group";
    constexpr std::string_view help =
        "A name, or a number from 1, for its light's [layer](layers.md).";
    if (!in.holds<int64_t>(name)) return {in.text(name, "", help), in.location_of(name)};
    // alShaders counts groups from 1, and means none by anything lower.
    const int number = in.integer(name, 0, any_number, help);
    return {number > 0 ? std::to_string(number) : "", in.location_of(name)};
}

}  // namespace scrim
