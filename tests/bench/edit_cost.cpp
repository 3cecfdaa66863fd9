// Times commits of edits to scenes of a million triangles, against loading them.
#include <iomanip>
#include <iostream>

#include "core/runtime/stopwatch.h"
#include "scene/description/assignment.h"
#include "tests/support/scene_in_memory.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

constexpr int repeats = 7;

std::string scene_of_sheets(const Workspace& workspace, int count, int side) {
    const std::string ply = WavySheet(side).as_ply();
    std::string xml = path_tracer() + camera_at("0,0,5", 40) + R"(
        <emitter type="envmap" id="sky"><string name="filename" value="sky.exr"/></emitter>
        <emitter type="point" id="bulb"/>
        <shape type="rectangle" id="panel"><emitter type="area"/></shape>
        <bsdf type="diffuse" id="diffuse"/><bsdf type="kulla_conty" id="kulla_conty"/>
        <bsdf type="al_surface" id="al_surface"/><bsdf type="roughplastic" id="roughplastic"/>)";
    const std::array materials{"diffuse", "kulla_conty", "al_surface", "roughplastic"};
    for (int index = 0; index < count; ++index) {
        const std::string name = std::to_string(index) + ".ply";
        workspace.write(name, ply);
        xml += shape("ply", text("filename", name) +
                                to_world("<translate z='" + std::to_string(-index) + "'/>") +
                                "<ref id='" + materials[index % materials.size()] + "'/>");
    }
    return workspace.write_scene(xml);
}

void time_edits(int count, int side) {
    const Workspace workspace;
    workspace.write_exr("sky.exr", 2048, 1024, std::vector(size_t{2048} * 1024, 1.F));
    const std::string path = scene_of_sheets(workspace, count, side);
    std::optional<Session> session;
    double load = infinity;
    for (int repeat = 0; repeat < 3; ++repeat) {
        session.reset();
        const Stopwatch stopwatch;
        session.emplace(Context(), load_scene(path)).commit();
        load = std::min(load, stopwatch.seconds());
    }
    std::cout << std::setprecision(2) << std::fixed << session->info().triangles << " triangles in "
              << count << " meshes load in " << 1e3 * load << " ms\n";
    for (const std::string parameter :
         {"diffuse.reflectance", "kulla_conty.roughness", "al_surface.specular1_roughness",
          "al_surface.emission_strength", "roughplastic.alpha", "sky.scale", "bulb.intensity",
          "panel.emitter.radiance"}) {
        std::array<double, repeats> seconds{};
        for (int repeat = 0; repeat < repeats; ++repeat) {
            apply_assignment(session->scene(), parameter + "=0." + std::to_string(repeat + 11), {});
            const Stopwatch stopwatch;
            session->commit();
            seconds[repeat] = stopwatch.seconds();
        }
        std::ranges::sort(seconds);
        const double median = seconds[repeats / 2];
        std::cout << "  " << parameter << ": " << 1e3 * median << " ms, " << 100 * median / load
                  << "%\n";
    }
}

}  // namespace
}  // namespace scrim

int main() {
    scrim::time_edits(4, 354);
    scrim::time_edits(1000, 23);
}
