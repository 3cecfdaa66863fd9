#pragma once

#include "tests/support/workspace.h"

namespace scrim {

/// A textured floor and wall that the camera sees whole, under a coloured sun and sky. It can be
/// rendered with its true materials, or from stand-ins and its own photograph.
struct PrelitSet {
    std::string
        floor_gloss;  // Parameters of the floor's stand-in. They make the true floor glossy too.
    std::string lights = sun() + sky();
    std::string filter = "box";
    std::string type = "path";
    std::string integrator;  // Parameters of the prelit render's.
    int width = 96, height = 64;
    Workspace workspace;

    static std::string sun();
    static std::string sky();
    static std::string red_ball();
    static std::string chrome_ball();

    Image truth(const std::string& things, int samples, const std::string& layers = "") const;

    /// Renders the set with these things in it, as the plate.
    Image photograph(const std::string& things, int samples) const;
    void use_plate(const Image& plate) const;

    std::string prelit_xml(const std::string& things, int samples) const;
    Image prelit(const std::string& things, int samples) const;
};

Image render_with_layers(const Shot& shot);

/// Throws if there is no such channel.
float value_at(const Image& image, size_t pixel, const std::string& channel);

}  // namespace scrim
