#pragma once

#include "bsdf/textures/texture.h"
#include "core/geometry/surface_context.h"
#include "scene/compile/builder.h"
#include "tests/support/workspace.h"

namespace scrim {

/// Reads a texture on the plane z = constant, where uv is xy.
class TextureProbe : SurfaceContext {
public:
    TextureProbe(const std::string& type, const std::string& body,
                 const Workspace& workspace = {}) {
        const SceneDescription scene =
            load_scene(workspace.write_scene(plugin("texture", type, body)));
        Diagnostics diagnostics(scene.source().diagnostics);
        BuildCache cache;
        texture_ = std::static_pointer_cast<const Texture>(
            Builder(test_context(), scene, {}, cache, diagnostics)
                .build({&scene.node(SceneDescription::root).properties.front()})[0]);
        for (const Diagnostic& entry : diagnostics.entries()) {
            if (entry.severity != Severity::note) throw std::runtime_error(entry.message());
        }
    }

    Surface surface(const Vec3& point) const {
        return {point, normal, normal, point.xy(), {1, 0, 0}, {0, 1, 0}, 0, this};
    }
    Rgb operator()(const Vec3& point) const { return texture_->color(surface(point)); }
    Rgbf at(float x = 0, float y = 0, float z = 0) const { return lane_of((*this)({x, y, z}), 0); }
    Vec2 gradient(const Vec3& point) const { return texture_->gradient(surface(point)); }
    Texture::Relief relief(const Vec3& point) const { return texture_->relief(surface(point)); }

    Vec3 normal{0, 0, 1};
    float width = 0;

private:
    Float footprint() const override { return width; }

    TexturePtr texture_;
};

/// A texture as the input `name` of another object.
inline std::string input(const std::string& name, const std::string& type,
                         const std::string& body = "") {
    return "<texture name='" + name + "' type='" + type + "'>" + body + "</texture>";
}

MATCHER_P4(IsColor, r, g, b, tolerance, "") {
    *result_listener << arg.r << ", " << arg.g << ", " << arg.b;
    return std::abs(arg.r - r) <= tolerance && std::abs(arg.g - g) <= tolerance &&
           std::abs(arg.b - b) <= tolerance;
}

}  // namespace scrim
