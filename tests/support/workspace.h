#pragma once

#include <string>

#include "core/image/image.h"
#include "scene/shot.h"
#include "scrim/scene_description.h"
#include "tests/support/picture_estimate.h"

namespace scrim {

/// With the default options.
const Context& test_context();

/// Reads and compiles a scene file.
std::optional<Shot> load_shot(const std::string& path, const LoadOptions& options,
                              Diagnostics& diagnostics);

/// A temporary folder in which a test writes scenes, and loads and renders them.
class Workspace {
public:
    Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace();

    std::string path(const std::string& name) const { return folder_ + "/" + name; }
    std::string write(const std::string& name, const std::string& contents) const;
    void write_exr(const std::string& name, int width, int height,
                   const std::vector<float>& grey) const;

    /// Writes `body` inside a `<scene>`, on the same line, as scene.xml.
    std::string write_scene(const std::string& body, const std::string& version = "3.0.0") const;

    /// Throws if there is an error or a warning.
    Shot load(const std::string& body, const std::string& version = "3.0.0") const;

    PictureEstimate estimate(const std::string& body, const std::string& version = "3.0.0") const;

    /// Everything that loading reports, with this folder's name left out.
    std::string messages(const std::string& body, const LoadOptions& options = {}) const;

    /// The material that `<bsdf>` describes.
    MaterialPtr material(const std::string& bsdf, const std::string& version = "3.0.0") const;

private:
    std::string folder_;
};

/// As RGBA.
Image render_image(const Shot& shot);

// Pieces of scenes.
std::string number(const std::string& name, double value);
std::string integer(const std::string& name, int value);
std::string text(const std::string& name, const std::string& value);
std::string rgb(const std::string& name, const std::string& value);
std::string flag(const std::string& name, bool value);
/// A texture that has this value everywhere.
std::string textured(const std::string& name, double value);
std::string to_world(const std::string& steps);
std::string plugin(const std::string& tag, const std::string& type, const std::string& body = "");
std::string bsdf(const std::string& type, const std::string& body = "");
std::string shape(const std::string& type, const std::string& body = "");
std::string emitter(const std::string& type, const std::string& body = "");
std::string path_tracer(int max_depth = -1, const std::string& body = "");
std::string film(int width, int height, const std::string& filter = "box",
                 const std::string& body = "");

/// An 8 by 8 view of the origin.
std::string camera_at(const std::string& eye, double fov, int samples = 64);

}  // namespace scrim
