#include "apps/pages/viewer.h"

#include <bit>
#include <nlohmann/json.hpp>

#include "core/color/primaries.h"

namespace scrim {
namespace {

/// A curve is a table over the leading bits of a positive float.
nlohmann::json bake_curve(Page& page, const Image& image, const std::string& view,
                          const ColorConfig& config) {
    constexpr int dropped_bits = 14;
    constexpr int size = 0x7f800000 >> dropped_bits;
    Image table{.window = {0, 0, size, 1}, .channels = {"Y"}};
    for (int entry = 0; entry < size; ++entry)
        table.values.push_back(std::bit_cast<float>((2 * entry + 1) << (dropped_bits - 1)));
    table = to_display(table, {.view = view}, config);
    for (float& value : table.values) value = std::round(255 * value);

    nlohmann::json baked{
        {"name", view}, {"droppedBits", dropped_bits}, {"curve", page.add_plane(table, 0)}};
    if (image.chromaticities.value_or(rec709) != rec709) {
        const auto [x, y, z, origin] = conversion_matrix(image.chromaticities.value(), rec709);
        baked["matrix"] = {x.x, y.x, z.x, x.y, y.y, z.y, x.z, y.z, z.z};
    }
    return baked;
}

/// A cube's nodes are evenly spaced in log(light + toe). One falls on 1, where many views clip.
nlohmann::json bake_cube(Page& page, const Image& image, const std::string& view,
                         const ColorConfig& config) {
    constexpr int side = 65;
    constexpr float nodes_per_stop = 4;
    constexpr float toe = 1.F / 255;
    Image cube{.window = {0, 0, side * side * side, 1},
               .channels = {"R", "G", "B"},
               .chromaticities = image.chromaticities};
    for (int node = 0; node < cube.window.width; ++node) {
        for (const int step : {node % side, node / side % side, node / (side * side)})
            cube.values.push_back(toe * (std::exp2(float(step) / nodes_per_stop) - 1));
    }
    cube = to_display(cube, {.view = view}, config);
    return {{"name", view},
            {"side", side},
            {"nodesPerStop", nodes_per_stop},
            {"toe", toe},
            {"cube", {page.add_plane(cube, 0), page.add_plane(cube, 1), page.add_plane(cube, 2)}}};
}

}  // namespace

nlohmann::json viewer_settings(Page& page, const Image& image, const Display& display,
                               const ColorConfig& config) {
    nlohmann::json settings{{"left", image.window.x},       {"top", image.window.y},
                            {"width", image.window.width},  {"height", image.window.height},
                            {"exposure", display.exposure}, {"view", view_name(display, config)}};
    nlohmann::json& views = settings["views"];
    if (config.is_managed()) {
        views.push_back(bake_cube(page, image, view_name(display, config), config));
    } else {
        for (const char* view : built_in_views)
            views.push_back(bake_curve(page, image, view, config));
    }
    return settings;
}

}  // namespace scrim
