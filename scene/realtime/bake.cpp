#include "scene/realtime/bake.h"

#include <tbb/parallel_for.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "core/image/dds.h"
#include "core/io/file.h"
#include "scene/realtime/basis.h"
#include "scene/realtime/tables.h"

namespace scrim {
namespace {

using Maps = PrefilteredMaps;

constexpr int bake_version = 1;
constexpr int specular_side = 512, slice_side = 64;
constexpr int diffuse_slices = square(Maps::diffuse_steps);

std::string mip_name(size_t mip) { return "specular_" + std::to_string(mip); }

/// Cubes side by side, each with its faces from top to bottom.
void write_cubes(const std::string& path, std::span<const CubeMap> cubes,
                 const WorkingSpace& space) {
    const int side = cubes[0].side();
    const Window window{0, 0, side * int(cubes.size()), 6 * side};
    Image image{window, window, {"R", "G", "B"}, std::vector<float>(3 * window.pixel_count())};
    for (size_t cube = 0; cube < cubes.size(); ++cube) {
        const Window strip{int(cube) * side, 0, side, 6 * side};
        for (size_t texel = 0; texel < strip.pixel_count(); ++texel)
            set_color(image, window.index_of(strip, texel), cubes[cube].texels()[texel]);
    }
    space.label(image);
    image.attributes["scrim/bakeVersion"] = bake_version;
    write_exr(
        path, image,
        *std::ranges::max_element(image.values) > 65504 ? Precision::single : Precision::half);
}

std::vector<CubeMap> read_cubes(const std::string& path, int side, int count) {
    const Image image = read_exr(path);
    if (image.window != Window{0, 0, side * count, 6 * side} ||
        image.channels != std::vector<std::string>{"B", "G", "R"})
        throw InputError({path}, "it is not the RGB image of " + std::to_string(side * count) +
                                     "x" + std::to_string(6 * side) + " that a bake has");
    std::vector<CubeMap> cubes;
    for (int cube = 0; cube < count; ++cube) {
        const Window strip{cube * side, 0, side, 6 * side};
        std::vector<Rgbf> texels(strip.pixel_count());
        for (size_t texel = 0; texel < texels.size(); ++texel)
            texels[texel] = color_at(image, image.window.index_of(strip, texel), {2, 1, 0});
        cubes.emplace_back(side, std::move(texels));
    }
    return cubes;
}

/// The cubes are the mips of one, or else an array.
void write_compressed(const std::string& path, std::span<const CubeMap> cubes, bool are_mips) {
    std::vector<std::string> faces(6 * cubes.size());
    tbb::parallel_for(size_t{0}, faces.size(), [&](size_t index) {
        const CubeMap& cube = cubes[are_mips ? index % cubes.size() : index / 6];
        const size_t face = are_mips ? index / cubes.size() : index % 6,
                     count = square(size_t(cube.side()));
        faces[index] =
            encode_bc6h(std::span(cube.texels()).subspan(face * count, count), cube.side());
    });
    std::string bytes = dds_cube_header(cubes[0].side(), are_mips ? int(cubes.size()) : 1,
                                        are_mips ? 1 : int(cubes.size()));
    for (const std::string& face : faces) bytes += face;
    write_file(path, bytes);
}

void write_table(const std::string& stem, std::span<const float> values) {
    constexpr int side = RealTimeTables::side;
    const Window window{0, 0, side, int(values.size()) / side};
    write_exr(stem + ".exr", {window, window, {"Y"}, {values.begin(), values.end()}},
              Precision::single);
    write_file(stem + ".dds", dds_table(values, side, side, window.height / side));
}

nlohmann::json manifest_of(const Bake& bake) {
    const auto triple = [](const Vec3d& v) { return std::array{v.x, v.y, v.z}; };
    nlohmann::json json{{"format", "scrim bake"},
                        {"version", bake_version},
                        {"source_mean", std::bit_cast<std::array<float, 3>>(bake.source_mean)}};
    for (const DiceVertex& vertex : dice_vertices())
        json["dice_vertices"].push_back({{"direction", triple(vertex.direction)},
                                         {"tangent", triple(vertex.tangent)},
                                         {"bitangent", triple(vertex.bitangent)}});
    for (size_t basis = 0; basis < basis_names.size(); ++basis) {
        for (size_t slice = 0; slice < bake.fits[basis].size(); ++slice)
            json["coefficients"][basis_names[basis]]
                [slice < Maps::multiple_scattering_slices ? "matte" : "diffuse"]
                    .push_back(bake.fits[basis][slice]);
    }
    return json;
}

void read_manifest(const std::string& path, Bake& bake) {
    try {
        const auto json = nlohmann::json::parse(read_file(path));
        if (json.at("version").get<int>() != bake_version)
            throw InputError({path}, "this bake has version " + json["version"].dump() +
                                         ", which a later Scrim wrote");
        bake.source_mean = std::bit_cast<Rgbf>(json.at("source_mean").get<std::array<float, 3>>());
        for (size_t basis = 0; basis < basis_names.size(); ++basis) {
            const Fitter sizes(Basis(basis), 1);
            for (int slice = 0; slice < Maps::multiple_scattering_slices + diffuse_slices;
                 ++slice) {
                const auto& maps = json.at("coefficients").at(basis_names[basis]);
                const FitCoefficients fit =
                    slice < Maps::multiple_scattering_slices
                        ? maps.at("matte").at(slice)
                        : maps.at("diffuse").at(slice - Maps::multiple_scattering_slices);
                if (fit[0].size() != sizes.count_in(0) || fit[1].size() != sizes.count_in(1) ||
                    fit[2].size() != sizes.count_in(2))
                    throw InputError({path}, std::string("a slice of ") + basis_names[basis] +
                                                 " has the wrong number of coefficients");
                bake.fits[basis].push_back(fit);
            }
        }
    } catch (const nlohmann::json::exception& error) {
        throw InputError({path}, std::string("it is not a whole bake: ") + error.what());
    }
}

}  // namespace

CubeMap cube_of(const LatLongMap& lat_long_map, int side) {
    const auto light = [&](const Vec3& direction) {
        return per_channel([](Float x) { return clamp(x, 0, 1e30F); },
                           lat_long_map.radiance_along(direction));
    };
    return {side, light, lat_long_map.texels().width() / (3 * side) + 1};
}

Bake bake(const LatLongMap& lat_long_map) {
    Bake made{lat_long_map.texels().average(),
              prefilter(cube_of(lat_long_map, specular_side), slice_side)};
    tbb::parallel_for(size_t{0}, basis_names.size(), [&](size_t basis) {
        const Fitter fitter(Basis(basis), slice_side);
        for (const auto* slices : {&made.maps.multiple_scattering, &made.maps.diffuse}) {
            for (const CubeMap& slice : *slices) made.fits[basis].push_back(fitter.fit(slice));
        }
    });
    return made;
}

void write_bake(const std::string& folder, const Bake& bake, const WorkingSpace& space) {
    // It is written last, so a bake that stops halfway is not taken for a whole one.
    std::filesystem::remove(folder + "/bake.json");
    const RealTimeTables& tables = RealTimeTables::get();
    write_table(folder + "/table_e", tables.facet_albedo.values());
    write_table(folder + "/table_e_prime", tables.reflected.values());
    write_table(folder + "/table_e_prime_avg", tables.mean_reflected.values());
    for (size_t mip = 0; mip < bake.maps.specular.size(); ++mip)
        write_cubes(folder + "/" + mip_name(mip) + ".exr", {&bake.maps.specular[mip], 1}, space);
    write_compressed(folder + "/specular.dds", bake.maps.specular, true);
    for (const auto& [name, cubes] :
         {std::pair("/matte", &bake.maps.multiple_scattering), {"/diffuse", &bake.maps.diffuse}}) {
        write_cubes(folder + name + ".exr", *cubes, space);
        write_compressed(folder + name + ".dds", *cubes, false);
    }
    write_file(folder + "/bake.json", manifest_of(bake).dump() + "\n");
}

Bake read_bake(const std::string& folder) {
    Bake read;
    read_manifest(folder + "/bake.json", read);
    for (size_t mip = 0; mip < Maps::specular_mips; ++mip)
        read.maps.specular.push_back(std::move(
            read_cubes(folder + "/" + mip_name(mip) + ".exr", specular_side >> mip, 1)[0]));
    read.primaries = read_exr(folder + "/diffuse.exr").chromaticities;
    read.maps.multiple_scattering =
        read_cubes(folder + "/matte.exr", slice_side, Maps::multiple_scattering_slices);
    read.maps.diffuse = read_cubes(folder + "/diffuse.exr", slice_side, diffuse_slices);
    return read;
}

std::vector<std::string> bake_files() {
    std::vector<std::string> names{"bake.json", "specular.dds"};
    for (size_t mip = 0; mip < Maps::specular_mips; ++mip) names.push_back(mip_name(mip) + ".exr");
    for (const std::string stem :
         {"matte", "diffuse", "table_e", "table_e_prime", "table_e_prime_avg"})
        names.insert(names.end(), {stem + ".exr", stem + ".dds"});
    return names;
}

}  // namespace scrim
