#include "scene/view/sensor.h"

#include "core/io/text.h"
#include "core/plugin/parameters.h"

namespace scrim {
namespace {

std::shared_ptr<Sensor> read_sensor(Parameters& in) {
    auto sensor = std::make_shared<Sensor>();
    Camera& camera = sensor->camera;
    camera.motion = in.motion("to_world", "Places the camera, which looks along +z with +y up.");
    camera.to_world = camera.motion.middle();
    if (const auto step = in.step_to_next_frame("to_world")) camera.to_next_frame = *step;
    camera.near_clip =
        in.number("near_clip", 0.01F, not_negative, "The depth at which the camera starts to see.");
    camera.far_clip = in.number("far_clip", 10000, positive, "The depth at which it stops.");
    if (const auto film = in.child<FilmSettings>("film", "By default an `hdrfilm`."))
        sensor->film = *film;
    sensor->film.working_space = in.working_space();
    sensor->film.gain = std::exp2(in.number("exposure_compensation", 0, {-60, 60},
                                            "Brightens the picture and its layers, in stops."));
    if (const auto sampler = in.child<SamplerSettings>("sampler", "By default 4 samples a pixel."))
        sensor->sampler = *sampler;
    sensor->medium = in.child<Medium>("medium", "The medium that the camera stands in.");
    sensor->plate = read_plate(
        in, "plate", "The photograph that this camera took, for a [prelit render](prelit.md).");
    const Timing timing = read_shutter(in);
    sensor->has_open_shutter = timing.close() > timing.open();
    if (camera.far_clip <= camera.near_clip) in.fail("far_clip", R"(must be beyond "near_clip")");
    if (!is_invertible(camera.to_world) ||
        !std::ranges::all_of(camera.motion.steps(), is_invertible))
        in.fail("to_world", "must not flatten the camera");
    return sensor;
}

ObjectPtr make_perspective(Parameters& in) {
    const auto sensor = read_sensor(in);
    read_field_of_view(in, sensor->camera);
    in.ignore("focus_distance", "A pinhole has everything in focus; see `thinlens`.");
    return sensor;
}

ObjectPtr make_thin_lens(Parameters& in) {
    const auto sensor = read_sensor(in);
    Camera& camera = sensor->camera;
    read_field_of_view(in, camera);
    camera.focus_distance = in.optional_number("focus_distance", positive,
                                               "The depth that is sharp; by default `far_clip`.")
                                .value_or(camera.far_clip);
    const std::optional<float> aperture =
        in.optional_number("aperture_radius", not_negative, "In scene units. Required.");
    if (!aperture) in.fail(R"(needs "aperture_radius")");
    camera.aperture_radius = *aperture;
    return sensor;
}

ObjectPtr make_orthographic(Parameters& in) {
    const auto sensor = read_sensor(in);
    sensor->camera.projection = Camera::Projection::orthographic;
    in.ignore("focus_distance", "Everything is in focus.");
    return sensor;
}

ObjectPtr make_sampler(Parameters& in) {
    auto sampler = std::make_shared<SamplerSettings>();
    sampler->samples_per_pixel =
        in.integer("sample_count", sampler->samples_per_pixel, {1, infinity},
                   "Samples in each pixel. Powers of two are best.");
    sampler->seed = in.integer("seed", 0, any_number, "Another seed gives other noise.");
    for (const char* name : {"jitter", "strength", "dimension", "scramble"})
        in.ignore(name, "It belongs to one of Mitsuba's patterns.");
    return sampler;
}

const Plugin perspective{"sensor", "perspective", "A pinhole camera.", make_perspective};
const Plugin thin_lens{"sensor", "thinlens", "A camera with depth of field.", make_thin_lens};
const Plugin orthographic{"sensor", "orthographic",
                          "Parallel rays. The view is 2 wide until `to_world` scales it.",
                          make_orthographic};
const Plugin sobol{
    "sampler", "sobol",
    "Owen-scrambled Sobol points. Mitsuba's `independent`, `stratified`, `multijitter`, "
    "`orthogonal`, `ldsampler`, `halton` and `hammersley` all mean this.",
    make_sampler};

}  // namespace

void read_field_of_view(Parameters& in, Camera& camera) {
    const std::optional<float> fov = in.optional_number(
        "fov", {0, 179.99F, true}, "The full angle of view along `fov_axis`, in degrees.");
    const auto axis =
        in.choice<Camera::FovAxis>("fov_axis", {"x", "y", "diagonal", "smaller", "larger"},
                                   "The side of the film that `fov` spans.");
    std::string lens =
        in.text("focal_length", "50mm", "In place of `fov`: the lens on a 36 by 24 mm frame.");
    camera.shift.x = in.number("principal_point_offset_x", 0, any_number,
                               "Shifts the view right, in widths of the film.");
    camera.shift.y = in.number("principal_point_offset_y", 0, any_number,
                               "Shifts the view down, in heights of the film.");
    if (fov) {
        if (in.has("focal_length")) in.fail(R"(takes "fov" or "focal_length", not both)");
        camera.fov_axis = axis;
        camera.half_extent = std::tan(0.5F * radians(*fov));
        return;
    }
    if (in.has("fov_axis")) in.warn("fov_axis", R"(has no effect without "fov")");
    if (lens.ends_with("mm")) lens.resize(lens.size() - 2);
    const auto millimetres = float(parse_number(lens).value_or(0));
    if (millimetres <= 0) in.fail("focal_length", R"(must be a length such as "50mm")");
    camera.fov_axis = Camera::FovAxis::diagonal;
    camera.half_extent = 0.5F * std::hypot(36.F, 24.F) / millimetres;
}

Timing read_shutter(Parameters& in) {
    Timing timing{in.timing().frame};
    const float open =
        in.number("shutter_open", 0, {-1e6F, 1e6F},
                  "When the shutter opens, in frames after the one that is rendered.");
    timing.shutter_open = open;
    timing.shutter_close =
        in.number("shutter_close", open, {-1e6F, 1e6F},
                  "When it closes; by default at once. See [motion blur](animation.md).");
    if (timing.shutter_close < timing.shutter_open)
        in.fail("shutter_close", R"(must not be before "shutter_open")");
    return timing;
}

PluginList sensor_plugins() { return {&perspective, &thin_lens, &orthographic, &sobol}; }

}  // namespace scrim
