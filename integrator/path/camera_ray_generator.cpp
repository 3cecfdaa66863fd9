#include "integrator/path/camera_ray_generator.h"

namespace scrim {

CameraRayGenerator::Batch CameraRayGenerator::take(Aim aim) {
    const Int number = lane_index() + next_;
    const Mask active = number < unit_.path_count();
    const Int pixel = unit_.pixels_from(next_);
    const Int sample = unit_.samples_from(next_);
    next_ += lane_count;

    const Window& tile = unit_.tile();
    const Int row = divide(pixel, tile.width);
    const Int x = tile.x + pixel - row * tile.width;
    const Int y = tile.y + row;

    const Sobol random(
        hash(UInt(sensor_.sampler.is_regular ? 0 : x + (y << 16)), sensor_.sampler.seed),
        UInt(sample));
    const bool is_central = aim == Aim::pixel_centre;
    const PixelFilter::Sample filtered =
        is_central ? PixelFilter::Sample{{0, 0}, false}
                   : sensor_.film.filter->sample(draw_at_depth(random, 0, SampleDimension::film));

    const Window& frame = sensor_.film.frame;
    const Vec2 position{(Float(x) + 0.5F + filtered.offset.x) / frame.width,
                        (Float(y) + 0.5F + filtered.offset.y) / frame.height};
    const Vec2 lens = sensor_.camera.aperture_radius > 0 && !is_central
                          ? draw_at_depth(random, 0, SampleDimension::lens)
                          : Vec2{0.5F, 0.5F};
    // The time takes what would be the film position of the second vertex.
    const Float time = sensor_.has_open_shutter && !is_central
                           ? draw_at_depth(random, 1, SampleDimension::film).x
                           : 0.5F;
    return {{.ray = sensor_.camera.ray_through(position, frame.aspect(), lens, time),
             .throughput = Rgb(1),
             .bounce_pdf = 0,
             .eta = 1,
             .depth = 0,
             .scatterings = 0,
             .skipped = 0,
             .medium_stack = medium_,
             .id = number,
             .region = 0,
             .split_factor = 1,
             .random = random},
            active,
            pixel,
            filtered.is_negative};
}

}  // namespace scrim
