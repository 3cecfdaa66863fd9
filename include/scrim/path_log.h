// The record of one path, for finding out why a pixel is as it is.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace scrim {

enum class VertexKind {
    camera,
    surface,
    medium,
    subsurface_exit,
    miss,   // The ray left the scene.
    split,  // A further bounce from the parent vertex.
};

/// How a path left a vertex: the kind of lobe that it took.
enum class ScatterEvent {
    none,
    diffuse,
    backlight,
    specular,
    second_specular,
    transmission,
    subsurface,
    volume,
    pass_through,  // Straight on: a cut-out, a hidden light or a false intersection.
};

enum class PathEnd {
    none,  // It went on.
    escaped,
    absorbed,  // The bounce or the subsurface walk carried no light.
    max_depth,
    russian_roulette,
    below_surface,  // A shading normal sent it through the true surface.
    invalid,        // It met a NaN or an infinity.
};

/// One camera sample, as the render took it.
struct PathLog {
    using Color = std::array<float, 3>;  // Linear RGB.

    struct Vertex {
        VertexKind kind = VertexKind::camera;
        int parent = -1;                  // The vertex before it. Splitting makes a path a tree.
        std::array<float, 3> position{};  // For a miss, the direction.
        std::string shape, material;      // Their names. Empty off a surface.
        Color throughput{};               // On arrival.

        // What it added to the sample.
        Color emitted_light{};    // At the camera, what light paths sent through the lens.
        Color sampled_light{};    // By next-event estimation, connections and merging.
        std::string light;        // The name of the light that a shadow ray was sent to, if any.
        bool lost_light = false;  // Some was not finite, and was dropped.

        ScatterEvent event = ScatterEvent::none;
        float pdf = 0;  // Of the direction that leaves, per steradian. 0 for a delta lobe.
        PathEnd end = PathEnd::none;
    };

    int x = 0, y = 0;  // In the full frame, from its top left.
    int sample = 0;
    int sample_count = 0;  // That the pixel took.

    Color radiance{};  // The sum of what the vertices added.

    /// The pixel is the sum of its samples' `weight * radiance`. The weights sum to 1, and are
    /// negative on the negative lobes of a pixel filter.
    double weight = 0;

    bool is_valid = true;          // False if it met a NaN or an infinity.
    std::vector<Vertex> vertices;  // The camera is first, and a vertex comes after its parent.
};

}  // namespace scrim
