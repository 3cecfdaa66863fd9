// Makes a mesh in memory, renders it, edits its material, renders again, denoises and compares.
#include <scrim/scrim.h>

#include <future>
#include <iostream>

namespace {

scrim::SceneDescription pyramid_scene() {
    scrim::SceneDescription scene;
    scene.add("integrator", "path");
    const scrim::NodeId camera = scene.add("sensor", "perspective");
    scene.set(camera, "to_world", scrim::Matrix::look_at({3, 2, 4}, {0, 0.5F, 0}));
    scene.set(scene.add("emitter", "constant"), "radiance", 0.3);
    const scrim::NodeId sun = scene.add("emitter", "directional");
    scene.set(sun, "direction", scrim::Vector{-1, -2, -0.5F});
    scene.set(sun, "irradiance", 3);

    const scrim::NodeId clay = scene.add("bsdf", "kulla_conty", "clay");
    scene.set(clay, "albedo", scrim::RgbColor{0.8F, 0.3F, 0.2F});

    const std::vector<float> positions{-1, 0, -1, 1, 0, -1, 1, 0, 1, -1, 0, 1, 0, 1.5F, 0};
    const std::vector<int32_t> indices{1, 0, 4, 2, 1, 4, 3, 2, 4, 0, 3, 4};
    const scrim::NodeId pyramid = scene.add("shape", "mesh");
    scene.set(pyramid, "positions", scrim::Array(positions));
    scene.set(pyramid, "indices", scrim::Array(indices));
    scene.set(pyramid, "face_normals", true);
    scene.set(pyramid, "bsdf", clay);
    return scene;
}

scrim::Image render(scrim::Session& session) {
    session.render();  // It commits any edits first.
    return session.image();
}

const char* verdict(const scrim::Comparison& comparison) {
    return comparison.is_same() ? "same" : "different";
}

}  // namespace

int main() try {
    const scrim::Context context;
    const scrim::RenderSettings settings{
        .spp = 64, .resolution = {{160, 120}}, .aovs = {"albedo", "N", "variance"}};
    scrim::Session session(context, pyramid_scene(), settings);
    const scrim::Image before = render(session);

    scrim::SceneDescription& scene = session.scene();
    scene.set(scene.at("clay"), "albedo", scrim::RgbColor{0.2F, 0.3F, 0.8F});

    // A second session renders the edited scene from scratch, at the same time.
    scrim::Session other(context, scene, settings);
    std::future<scrim::Image> fresh = std::async(std::launch::async, render, std::ref(other));
    const scrim::Image after = render(session);

    std::cout << "before and after: " << verdict(scrim::compare(context, before, after)) << "\n";
    std::cout << "edited and fresh: "
              << verdict(scrim::compare(context, fresh.get(), after, {.is_exact = true})) << "\n";

    const bool denoises = scrim::can_denoise();
    scrim::write_image(context, "pyramid.png", denoises ? scrim::denoise(context, after) : after);
    std::cout << "wrote pyramid.png" << (denoises ? ", denoised" : "") << "\n";
} catch (const scrim::InputError& error) {
    std::cerr << error.what() << "\n";
    return 2;
}
