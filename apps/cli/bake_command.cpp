#include <filesystem>
#include <iostream>

#include "apps/cli/command.h"
#include "apps/lookdev/sheet.h"
#include "apps/output/image_output.h"
#include "apps/output/json_file.h"
#include "apps/session/threads.h"
#include "core/image/half.h"
#include "core/io/text.h"
#include "core/math/table.h"
#include "core/plugin/parameters.h"
#include "core/runtime/stopwatch.h"
#include "scene/realtime/bake.h"

namespace scrim {
namespace {

struct BakeOptions {
    std::string image, folder;
    std::optional<int> threads;
    bool is_quiet = false;
};

void add_bake_flags(Flags& flags, BakeOptions& options) {
    flags.argument("envmap", options.image, "A latitude-longitude image");
    flags.required_text("-o,--output", "DIR", options.folder,
                        "The folder for the maps, the fits and the report");
    flags.count("-t,--threads", options.threads, "By default, one for each CPU", 1, 4096);
    flags.flag("-q,--quiet", options.is_quiet, "Print only warnings and errors");
}

LatLongMap open_lat_long_map(const std::string& path) {
    SearchPath here;
    here.append("");
    Diagnostics none;
    Parameters in({.type = "the environment", .search_path = &here},
                  {{"filename", "string", path, {path}}}, none);
    LatLongMap lat_long_map(in, "");
    const int width = lat_long_map.texels().width(), height = lat_long_map.texels().height();
    if (std::abs(width - 2 * height) > 2 || width < 2) {
        throw InputError({path},
                         "it is " + std::to_string(width) + "x" + std::to_string(height) +
                             ", and a latitude-longitude map is twice as wide as it is high");
    }
    return lat_long_map;
}

/// As a small latitude-longitude map, in magenta where it is negative.
Image picture_of(const CubeMap& cube) {
    const Window window{0, 0, 96, 48};
    Image image{window, window, {"R", "G", "B"}, std::vector<float>(3 * window.pixel_count())};
    for (int first = 0; first < int(window.pixel_count()); first += lane_count) {
        const SinCos around =
            sin_cos_turns((Float(lane_index() + first % window.width) + 0.5F) / window.width);
        const int row = first / window.width;
        const SinCos polar = sin_cos_turns(0.5F * (float(row) + 0.5F) / float(window.height));
        const Rgb light = cube({polar.sin * around.sin, polar.cos, -polar.sin * around.cos});
        const Rgb shown = select(min_channel(light) < 0, Rgb(1, 0, 1), light);
        for_each_lane(true, [&](int lane) {
            set_color(image, first + lane, per_channel(rounded_to_half, lane_of(shown, lane)));
        });
    }
    return image;
}

void write_reports(const std::string& folder, const Bake& baked) {
    using Maps = PrefilteredMaps;
    std::vector<Fitter> fitters;
    Sheet sheet{.title = "Fits; magenta is negative", .columns = {"cube"}};
    for (const char* name : basis_names) {
        fitters.emplace_back(Basis(fitters.size()), baked.maps.matte[0].side());
        sheet.columns.emplace_back(name);
    }
    nlohmann::json report{{"version", 1}};
    for (int number = 0; number < int(baked.fits[0].size()); ++number) {
        const bool is_matte = number < Maps::matte_slices;
        const int slice = is_matte ? number : number - Maps::matte_slices;
        const CubeMap& truth = (is_matte ? baked.maps.matte : baked.maps.diffuse)[slice];
        const float roughness =
            is_matte ? node_position(slice, Maps::matte_slices)
                     : node_position(slice % Maps::diffuse_steps, Maps::diffuse_steps);
        const float f0 = node_position(slice / Maps::diffuse_steps, Maps::diffuse_steps);
        nlohmann::json entry{
            {"map", is_matte ? "matte" : "diffuse"}, {"slice", slice}, {"roughness", roughness}};
        if (!is_matte) entry["f0"] = f0;
        sheet.rows.push_back((is_matte ? "matte" : "diffuse, f0 " + format_rounded(f0, 2)) +
                             ", roughness " + format_rounded(roughness, 2));
        sheet.cells.push_back({picture_of(truth), std::to_string(truth.texels().size()) + " B"});

        for (size_t basis = 0; basis < fitters.size(); ++basis) {
            const FitCoefficients& fit = baked.fits[basis][number];
            const CubeMap fitted = fitters[basis].expand(fit);
            const auto [rmse, mean, minimum, negative_share] = error_of(fitted, truth);
            const size_t bytes = 2 * (fit[0].size() + fit[1].size() + fit[2].size());
            entry.update({{"basis", basis_names[basis]},
                          {"bytes", bytes},
                          {"rmse", rmse},
                          {"relative_rmse", mean > 0 ? rmse / mean : 0},
                          {"minimum", minimum},
                          {"negative_share", negative_share}});
            report["fits"].push_back(entry);
            sheet.cells.push_back({picture_of(fitted), std::to_string(bytes) + " B, RMSE " +
                                                           format_rounded(rmse, 2) + ", min " +
                                                           format_rounded(minimum, 2)});
        }
    }
    write_json(folder + "/report.json", report);
    write_sheet_page(folder + "/report.html", sheet, {});
}

ExitStatus bake_to_folder(const BakeOptions& options) {
    const Stopwatch stopwatch;
    const LatLongMap lat_long_map = open_lat_long_map(options.image);
    std::error_code error;
    std::filesystem::create_directories(options.folder, error);
    if (error) throw InputError({options.folder}, "cannot make the folder: " + error.message());
    std::vector<std::string> outputs = bake_files();
    for (std::string& name : outputs) name.insert(0, options.folder + "/");
    check_names_differ(outputs, {options.image}, "the bake");
    check_writable(outputs.front());

    const Bake baked = bake(lat_long_map);
    write_bake(options.folder, baked);
    write_reports(options.folder, baked);
    if (!options.is_quiet)
        std::cerr << "Baked " << options.folder << " in " << format_duration(stopwatch.seconds())
                  << "; see its report.html\n";
    return ExitStatus::done;
}

ExitStatus run_bake(const BakeOptions& options) {
    return on_threads(options.threads, [&] { return bake_to_folder(options); });
}

}  // namespace

Command bake_command() {
    return {"bake", "Turn an environment into the tables, maps and fits of real-time lighting.",
            "scrim bake sky.exr -o sky_bake", with_options(add_bake_flags, run_bake)};
}

}  // namespace scrim
