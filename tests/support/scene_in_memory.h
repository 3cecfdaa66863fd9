#pragma once

#include <cmath>

#include "scrim/scrim.h"

namespace scrim {

/// A sheet over [-1, 1] in x and y with a wave in it, of 2 * side * side triangles.
struct WavySheet {
    explicit WavySheet(int side) {
        for (int row = 0; row <= side; ++row) {
            for (int column = 0; column <= side; ++column) {
                const float u = float(column) / float(side), v = float(row) / float(side);
                positions.insert(positions.end(),
                                 {2 * u - 1, 2 * v - 1, 0.1F * std::sin(9 * u) * std::cos(7 * v)});
                uvs.insert(uvs.end(), {u, v});
                const int corner = row * (side + 1) + column, above = corner + side + 1;
                if (row < side && column < side)
                    indices.insert(indices.end(),
                                   {corner, corner + 1, above + 1, corner, above + 1, above});
            }
        }
    }

    NodeId add_to(SceneDescription& scene, const std::string& id = "") const {
        const NodeId mesh = scene.add("shape", "mesh", id);
        scene.set(mesh, "positions", Array(positions));
        scene.set(mesh, "indices", Array(indices));
        scene.set(mesh, "uvs", Array(uvs));
        return mesh;
    }

    std::string as_ply() const {
        std::string bytes = "ply\nformat binary_little_endian 1.0\nelement vertex " +
                            std::to_string(uvs.size() / 2) +
                            "\nproperty float x\nproperty float y\nproperty float z\nproperty "
                            "float u\nproperty float v\nelement face " +
                            std::to_string(indices.size() / 3) +
                            "\nproperty list uchar int vertex_indices\nend_header\n";
        const auto append = [&](const void* words, size_t count) {
            bytes.append(static_cast<const char*>(words), 4 * count);
        };
        for (size_t vertex = 0; vertex < uvs.size() / 2; ++vertex) {
            append(&positions[3 * vertex], 3);
            append(&uvs[2 * vertex], 2);
        }
        for (size_t corner = 0; corner < indices.size(); corner += 3) {
            bytes += '\3';
            append(&indices[corner], 3);
        }
        return bytes;
    }

    std::vector<float> positions, uvs;
    std::vector<int32_t> indices;
};

/// A camera that looks down the z axis, an integrator, and the light "sky".
inline SceneDescription empty_stage() {
    SceneDescription scene;
    scene.add("integrator", "path");
    scene.set(scene.add("sensor", "perspective", "camera"), "to_world",
              Matrix::look_at({0, -1, 3}, {0, 0, 0}));
    scene.add("emitter", "constant", "sky");
    return scene;
}

inline RenderSettings small_render(int spp = 4) { return {.spp = spp, .resolution = {{24, 16}}}; }

inline Image rendered(Session& session) {
    session.render();
    return session.image();
}

/// In a session and a context of its own.
inline Image render_afresh(const SceneDescription& scene,
                           const RenderSettings& settings = small_render()) {
    Session session(Context(), scene, settings);
    return rendered(session);
}

/// Headers too, since they hold the names of the ID mattes.
inline bool have_same_bits(const Image& a, const Image& b) {
    return a.channels == b.channels && a.attributes == b.attributes &&
           std::ranges::equal(std::as_bytes(std::span(a.values)),
                              std::as_bytes(std::span(b.values)));
}

}  // namespace scrim
