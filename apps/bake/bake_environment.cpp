#include <filesystem>

#include "apps/bake/report.h"
#include "apps/output/image_output.h"
#include "core/plugin/parameters.h"
#include "scrim/bake.h"

namespace scrim {
namespace {

LatLongMap open_lat_long_map(const Context& context, const std::string& path) {
    Diagnostics none;
    Parameters in(context, {.type = "the environment"}, {Argument{{"filename", path, {path}}}},
                  none);
    LatLongMap lat_long_map(in, "");
    const int width = lat_long_map.texels().width(), height = lat_long_map.texels().height();
    if (std::abs(width - 2 * height) > 2 || width < 2) {
        throw InputError({path},
                         "it is " + std::to_string(width) + "x" + std::to_string(height) +
                             ", and a latitude-longitude map is twice as wide as it is high");
    }
    return lat_long_map;
}

}  // namespace

void bake_environment(const Context& context, const std::string& image, const std::string& folder) {
    const LatLongMap lat_long_map = open_lat_long_map(context, image);
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw InputError({folder}, "cannot make the folder: " + error.message());
    std::vector<std::string> outputs = bake_files();
    for (std::string& name : outputs) name.insert(0, folder + "/");
    check_names_differ(outputs, {image}, "the bake");
    for (const std::string& path : outputs) check_writable(path);

    context.execute([&] {
        const Bake baked = bake(lat_long_map);
        for (const char* stale : {"/report.html", "/report.json"})
            std::filesystem::remove(folder + stale);
        write_bake(folder, baked, context.color().working_space());
        write_bake_report(folder, baked, context.color());
    });
}

}  // namespace scrim
