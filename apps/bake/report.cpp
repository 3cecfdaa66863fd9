#include "apps/bake/report.h"

#include "apps/lookdev/sheet.h"
#include "apps/output/json_file.h"
#include "core/image/half.h"
#include "core/io/text.h"
#include "core/math/table.h"

namespace scrim {
namespace {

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

}  // namespace

void write_bake_report(const std::string& folder, const Bake& baked, const ColorConfig& config) {
    using Maps = PrefilteredMaps;
    std::vector<Fitter> fitters;
    Sheet sheet{.title = "Fits; magenta is negative", .columns = {"cube"}};
    for (const char* name : basis_names) {
        fitters.emplace_back(Basis(fitters.size()), baked.maps.multiple_scattering[0].side());
        sheet.columns.emplace_back(name);
    }
    nlohmann::json report{{"version", 1}};
    for (int number = 0; number < int(baked.fits[0].size()); ++number) {
        const bool is_multiple_scattering = number < Maps::multiple_scattering_slices;
        const int slice =
            is_multiple_scattering ? number : number - Maps::multiple_scattering_slices;
        const CubeMap& truth =
            (is_multiple_scattering ? baked.maps.multiple_scattering : baked.maps.diffuse)[slice];
        const float roughness =
            is_multiple_scattering
                ? node_position(slice, Maps::multiple_scattering_slices)
                : node_position(slice % Maps::diffuse_steps, Maps::diffuse_steps);
        const float f0 = node_position(slice / Maps::diffuse_steps, Maps::diffuse_steps);
        nlohmann::json entry{{"map", is_multiple_scattering ? "matte" : "diffuse"},
                             {"slice", slice},
                             {"roughness", roughness}};
        if (!is_multiple_scattering) entry["f0"] = f0;
        sheet.rows.push_back(
            (is_multiple_scattering ? "matte" : "diffuse, f0 " + format_rounded(f0, 2)) +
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
    write_sheet_page(folder + "/report.html", sheet, {}, config);
}

}  // namespace scrim
