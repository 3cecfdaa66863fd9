#include "tests/support/prelit_set.h"

#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"

namespace scrim {
namespace {

std::string checks(const std::string& name, const std::string& first, const std::string& second) {
    return "<texture type='checkerboard' name='" + name + "'>" + rgb("color0", first) +
           rgb("color1", second) +
           "<transform name='to_uv'><scale x='3' y='2'/></transform></texture>";
}

std::string floor_and_wall(const std::string& floor, const std::string& wall) {
    return shape("rectangle",
                 to_world("<scale x='2' y='1.6'/><rotate x='1' angle='-90'/>") + floor) +
           shape("rectangle",
                 to_world("<scale x='2' y='0.6'/><translate y='0.6' z='-1.6'/>") + wall);
}

std::string set_camera(const PrelitSet& set, int samples, int seed, const std::string& body = "") {
    return plugin("sensor", "perspective",
                  number("fov", 35) +
                      to_world("<lookat origin='0,7,6.4' target='0,0.35,0' up='0,1,0'/>") +
                      film(set.width, set.height, set.filter) +
                      plugin("sampler", "independent",
                             integer("sample_count", samples) + integer("seed", seed)) +
                      body);
}

std::string ball(const std::string& centre, const std::string& material) {
    return shape("sphere", "<point name='center' value='" + centre + "'/>" +
                               number("radius", 0.55) + material);
}

}  // namespace

std::string PrelitSet::sun() {
    return emitter("directional", text("light_group", "sun") + rgb("irradiance", "4, 3.2, 2.2") +
                                      "<vector name='direction' value='0.8,-1,-0.4'/>");
}

std::string PrelitSet::sky() {
    return emitter("constant", text("light_group", "sky") + rgb("radiance", "0.15, 0.22, 0.4"));
}

std::string PrelitSet::red_ball() {
    return ball("-1,0.55,-0.7", bsdf("diffuse", rgb("reflectance", "0.8, 0.05, 0.05")));
}

std::string PrelitSet::chrome_ball() { return ball("0.6,0.55,0.3", bsdf("conductor")); }

Image PrelitSet::truth(const std::string& things, int samples, const std::string& layers) const {
    const auto floor_checks = [](const std::string& name) {
        return checks(name, "0.7, 0.6, 0.5", "0.25, 0.3, 0.35");
    };
    const std::string floor =
        floor_gloss.empty()
            ? bsdf("diffuse", floor_checks("reflectance"))
            : bsdf("roughplastic", floor_checks("diffuse_reflectance") +
                                       text("distribution", "ggx") + number("alpha", 0.09) +
                                       number("int_ior", 1.5));
    const std::string wall =
        bsdf("diffuse", checks("reflectance", "0.75, 0.75, 0.7", "0.3, 0.5, 0.3"));
    // A prelit render traces from the camera alone, and so has no caustics of the sun.
    return render_with_layers(workspace.load(
        plugin("integrator", type, text("aovs", layers) + text("caustics", "off")) +
        set_camera(*this, samples, 1) + lights + floor_and_wall(floor, wall) + things));
}

Image PrelitSet::photograph(const std::string& things, int samples) const {
    Image plate = truth(things, samples);
    use_plate(plate);
    return plate;
}

void PrelitSet::use_plate(const Image& plate) const {
    write_exr(workspace.path("plate.exr"), plate, Precision::single);
}

std::string PrelitSet::prelit_xml(const std::string& things, int samples) const {
    return plugin("integrator", type, integrator) +
           set_camera(*this, samples, 2, text("plate", "plate.exr")) + lights +
           floor_and_wall(bsdf("prelit", floor_gloss), bsdf("prelit")) + things;
}

Image PrelitSet::prelit(const std::string& things, int samples) const {
    return render_with_layers(workspace.load(prelit_xml(things, samples)));
}

Image render_with_layers(const Shot& shot) {
    const auto [film, counts] = render(shot);
    EXPECT_EQ(counts.invalid_samples, 0);
    return develop_all(film, shot);
}

float value_at(const Image& image, size_t pixel, const std::string& channel) {
    const std::optional<size_t> index = image.find_channel(channel);
    if (!index) throw std::runtime_error("no channel " + channel);
    return image.pixel(pixel)[*index];
}

}  // namespace scrim
