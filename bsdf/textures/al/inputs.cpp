#include "bsdf/textures/al/blocks.h"
#include "bsdf/textures/attribute_names.h"

namespace scrim {
namespace {

OptionalAttribute read_user_attribute(Parameters& in, bool is_wanted) {
    const std::string name = in.text(
        "user_name", "", "For `User`: an attribute of the mesh. It is 0 on shapes that lack it.");
    if (!is_wanted) {
        in.note_idle({"user_name"}, "its input is not \"User\"");
        return {};
    }
    if (name.empty()) in.fail("needs \"user_name\"");
    return {in, name};
}

class AlInputScalar final : public TextureNode {
public:
    explicit AlInputScalar(Parameters& in)
        : source_(in.choice<Source>(
              "input", {"facing-ratio", "area", "face-index", "ray-length", "ray-depth", "User"},
              "What it reads. `area` is the footprint's.")),
          user_(read_user_attribute(in, source_ == Source::user)),
          remap_(in) {
        in.needs().reads_path |= source_ == Source::area || source_ == Source::ray_length ||
                                 source_ == Source::ray_depth;
    }

    Rgb color(const Surface& at) const override { return Rgb(remap_(signal(at), at)); }

private:
    enum class Source { facing_ratio, area, face_index, ray_length, ray_depth, user };

    Float signal(const Surface& at) const {
        const SurfaceContext& context = context_of(at);
        switch (source_) {
            case Source::facing_ratio:
                return abs(dot(at.shading_normal, context.sight().to_viewer));
            case Source::area:
                return square(context.footprint());
            case Source::face_index:
                return Float(context.primitive());
            case Source::ray_length:
                return context.sight().distance;
            case Source::ray_depth:
                return Float(context.sight().depth);
            default:
                return mean(user_(at).value);
        }
    }

    Source source_;
    OptionalAttribute user_;
    Remap remap_;
};

class AlInputVector final : public TextureNode {
public:
    explicit AlInputVector(Parameters& in)
        : source_(in.choice<Source>(
              "input",
              {"P", "Po", "N", "Nf", "Ng", "Ngf", "Ns", "dPdu", "dPdv", "Ld", "Rd", "uv", "User",
               "Custom"},
              "What it reads. `Po` is in object space, `Ng` is the true normal, `f` faces the "
              "viewer, and `Rd` is the ray's direction. `Ld` is refused.")),
          user_(read_user_attribute(in, source_ == Source::user)),
          custom_(read_values(in, "vector", Rgbf(0), "For `Custom`.")),
          is_point_(in.choice("type", "Point", {"Point", "Vector"},
                              "Whether `matrix` also moves it.") == 0),
          matrix_(in.transform("matrix", "Applied to it.")),
          coordinates_(in.choice<Coordinates>("coordinates",
                                              {"cartesian", "spherical", "normalized spherical"},
                                              "Spherical is atan2(z, x) and acos(z), as in "
                                              "alShaders; normalized brings both to 0 to 1.")) {
        if (source_ == Source::light_direction)
            in.fail("input", "cannot be \"Ld\": textures are read before a light is chosen");
        if (source_ != Source::custom) in.note_idle({"vector"}, "its input is not \"Custom\"");
    }

    Rgb color(const Surface& at) const override {
        const Vec3 v =
            is_point_ ? matrix_.lanes().point(read(at)) : matrix_.lanes().vector(read(at));
        if (coordinates_ == Coordinates::cartesian) return as_rgb(v);
        const Vec3 unit = normalize_or(v, {1, 0, 0});
        const Float x = select((unit.x == 0) & (unit.z == 0), 1, unit.x);
        if (coordinates_ == Coordinates::spherical) return {atan2(unit.z, x), acos(unit.z), 0};
        return {turns_of(x, unit.z), acos(unit.z) * inv_pi, 0};
    }

private:
    enum class Source {
        position,
        object_position,
        normal,
        facing_normal,
        true_normal,
        facing_true_normal,
        smooth_normal,
        along_u,
        along_v,
        light_direction,
        ray_direction,
        uv,
        user,
        custom
    };
    enum class Coordinates { cartesian, spherical, normalized };

    Vec3 read(const Surface& at) const {
        const SurfaceContext& context = context_of(at);
        const auto facing = [&](const Vec3& normal) {
            return normal * sign(dot(normal, context.sight().to_viewer));
        };
        switch (source_) {
            case Source::position:
                return at.position;
            case Source::object_position:
                return context.to_object().point(at.position);
            case Source::facing_normal:
                return facing(at.shading_normal);
            case Source::true_normal:
                return at.normal;
            case Source::facing_true_normal:
                return facing(at.normal);
            case Source::along_u:
                return at.dp_du;
            case Source::along_v:
                return at.dp_dv;
            case Source::ray_direction:
                return -context.sight().to_viewer;
            case Source::uv:
                return {at.uv.x, at.uv.y, 0};
            case Source::user:
                return as_vector(user_(at).value);
            case Source::custom:
                return as_vector(custom_(at));
            default:
                return at.shading_normal;
        }
    }

    Source source_;
    OptionalAttribute user_;
    ColorInput custom_;
    bool is_point_;
    Transform matrix_;
    Coordinates coordinates_;
};

}  // namespace

extern const Plugin al_input_scalar_plugin{"texture", "al_input_scalar", "A number about the hit.",
                                           construct<AlInputScalar>};
extern const Plugin al_input_vector_plugin{"texture", "al_input_vector", "A vector about the hit.",
                                           construct<AlInputVector>};

}  // namespace scrim
