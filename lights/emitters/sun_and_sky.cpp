#include "core/plugin/parameters.h"
#include "core/sampling/sobol.h"
#include "core/sampling/warp.h"
#include "lights/emitters/daylight.h"
#include "lights/emitters/envmap.h"

namespace scrim {
namespace {

/// From the axes of `Daylight`.
const Transform z_up{{0, -1, 0}, {0, 0, 1}, {1, 0, 0}};

struct SkySettings {
    Transform to_world;
    Vec3f to_sun;
    float turbidity;
    Rgbf albedo;
    float sun_scale = 0, sky_scale = 0;
    float sun_radius = 0;  // In radians.
    int rows = 0;
    float stretch = 1;
    bool extends = false;
};

PlaceAndTime read_place_and_time(Parameters& in) {
    PlaceAndTime when{in.number("latitude", 35.6894F, {-90, 90}, "In degrees north."),
                      in.number("longitude", 139.6917F, {-360, 360}, "In degrees east."),
                      in.integer("year", 2010, {1, 9999}, "The date."),
                      in.integer("month", 7, {1, 12}, "From 1."),
                      in.integer("day", 10, {1, 31}, "From 1.")};
    when.utc_hours = in.number("hour", 15, {0, 24}, "The local time.");
    when.utc_hours += in.number("minute", 0, {0, 60}, "Added to it.") / 60;
    when.utc_hours += in.number("second", 0, {0, 60}, "Added to it.") / 3600;
    when.utc_hours -= in.number("timezone", 9, {-24, 24}, "Hours ahead of UTC.");
    return when;
}

void read_scales(Parameters& in, bool has_sun, bool has_sky, SkySettings& sky) {
    const float both = in.number("scale", 1, not_negative, "A factor on the light.");
    sky.sun_scale = !has_sun ? 0
                    : has_sky
                        ? in.number("sun_scale", both, not_negative, "That for the sun alone.")
                        : both;
    sky.sky_scale = !has_sky ? 0
                    : has_sun
                        ? in.number("sky_scale", both, not_negative, "That for the sky alone.")
                        : both;
    if (has_sun) {
        const float aperture = in.number("sun_aperture", 0.5358F, {0, 160},
                                         "The sun's width in degrees. Its power stays.");
        const float degrees =
            aperture * in.number("sun_radius_scale", 1, {0, 300}, "A factor on that.");
        if (degrees > 161) in.fail("sun_radius_scale", "makes the sun wider than 160 degrees");
        sky.sun_radius = radians(0.5F) * degrees;
    }
    sky.rows =
        in.integer("resolution", 1024, {16, 4096}, "Rows of the image that it is drawn into.");
    sky.stretch = in.number("stretch", 1, {1, 2}, "Pulls the sky down below the horizon.");
    if (has_sky)
        sky.extends = in.flag("extend", false, "Fade the horizon's colour down to the nadir.");
}

SkySettings read_sky(Parameters& in, bool has_sun, bool has_sky) {
    const Transform placement = in.transform("to_world", "Turns it.");
    const bool is_y_up = in.choice("up_axis", "z", {"z", "y"},
                                   "With z up, +x is south. With y up, +x is east.") == 1;
    SkySettings sky{is_y_up ? placement : placement * z_up,
                    sun_direction_at(read_place_and_time(in)),
                    in.number("turbidity", 3, {1, 10}, "Haze: 2 is clear, and 7 hazy."),
                    has_sky ? in.color("albedo", Rgbf(0.3F), ColorUse::reflectance,
                                       "Of the ground, which brightens the sky.")
                            : Rgbf(0)};
    const Vec3f given = in.vector("sun_direction", {0, 0, 0},
                                  "Towards the sun, in the world, in place of the place and time.");
    read_scales(in, has_sun, has_sky, sky);
    if (!is_invertible(sky.to_world) || !keeps_angles(sky.to_world, 1e-2F))
        in.fail("to_world", "may only move, rotate, mirror and scale evenly");
    if (in.has("sun_direction")) {
        sky.to_sun = normalize(inverse(sky.to_world).vector(given));
        if (!is_finite(sky.to_sun)) in.fail("sun_direction", "must not be zero");
        in.note_idle({"latitude", "longitude", "year", "month", "day", "hour", "minute", "second",
                      "timezone"},
                     "\"sun_direction\" is given");
    }
    in.warn(
        sky.to_sun.y < 0
            ? "has its sun below the horizon, and is black"
            : "is an approximation: its sky is Preetham's, where Mitsuba has Hosek and Wilkie's");
    return sky;
}

void draw_sky(const SkySettings& sky, const Daylight& model, std::vector<Rgbf>& texels) {
    const int width = 2 * sky.rows;
    for (int row = 0; row < sky.rows; ++row) {
        const float polar = pi * float(row) / float(sky.rows - 1) / sky.stretch;
        const float below = std::clamp(2 * polar * inv_pi - 1, 0.F, 1.F);
        const float fade = below == 0 ? 1 : sky.extends ? 1 - smoothstep(below) : 0;
        const SinCos down = sin_cos(std::min(polar, 0.5F * pi));
        for (int first = 0; first < width && fade * sky.sky_scale > 0; first += lane_count) {
            const SinCos around = sin_cos_turns((Float(lane_index() + first) + 0.5F) / width);
            const Rgb light = model.sky({down.sin * around.sin, down.cos, -down.sin * around.cos}) *
                              (fade * sky.sky_scale);
            for_each_lane(first_lanes(width - first), [&](int lane) {
                texels[row * width + first + lane] = lane_of(light, lane);
            });
        }
    }
}

/// Each of many points of its disk adds its share to the nearest texel.
void draw_sun(const SkySettings& sky, const Daylight& model, std::vector<Rgbf>& texels) {
    const int width = 2 * sky.rows;
    const float step = pi / float(sky.rows - 1);
    const int count = int(std::clamp(200 * square(sky.sun_radius / step), 1024.F, 4e6F)) /
                      lane_count * lane_count;
    const Rgbf share = model.sun_irradiance() * (sky.sun_scale / float(count));
    for (int first = 0; first < count; first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, count);
        const Float sine = 2 * std::sin(0.5F * sky.sun_radius) * sqrt(u.x),
                    cosine = 1 - 0.5F * square(sine);
        const Vec3 direction =
            Frame::around(sky.to_sun)
                .to_world(spherical_direction(sine * safe_sqrt(0.5F + 0.5F * cosine), cosine, u.y));
        const Int row =
            clamp(Int(atan2(sqrt(square(direction.x) + square(direction.z)), direction.y) *
                          (sky.stretch / step) +
                      0.5F),
                  1, sky.rows - 2);
        const Int column = clamp(Int(turns_of(-direction.z, direction.x) * width), 0, width - 1);
        const Float solid_angle = sin_cos(Float(row) * step).sin * (step * 2 * pi / float(width));
        for_each_lane(true, [&](int lane) {
            texels[row[lane] * width + column[lane]] += share / solid_angle[lane];
        });
    }
}

template <bool HasSun, bool HasSky>
ObjectPtr make_sky(Parameters& parameters) {
    return make_environment_map(parameters, [](Parameters& in, const Rgbf& gain) {
        const SkySettings sky = read_sky(in, HasSun, HasSky);
        const Daylight model(sky.to_sun, sky.turbidity, sky.albedo, in.working_space());
        std::vector<Rgbf> texels(2 * square(size_t(sky.rows)), Rgbf(0));
        draw_sky(sky, model, texels);
        draw_sun(sky, model, texels);
        return std::make_shared<const LatLongMap>(Texels(2 * sky.rows, sky.rows, std::move(texels)),
                                                  sky.to_world, gain);
    });
}

}  // namespace

extern const Plugin sun_and_sky_plugin{
    "emitter", "sunsky", "A clear sky with its sun; an [approximation](mitsuba.md#approximated).",
    make_sky<true, true>};
extern const Plugin sun_plugin{"emitter", "sun", "That sun alone.", make_sky<true, false>};
extern const Plugin sky_plugin{"emitter", "sky", "That sky alone.", make_sky<false, true>};

}  // namespace scrim
