#include "integrator/prelit/inpaint.h"

#include <deque>

namespace scrim {
namespace {

/// In pixels. A lens or a pixel filter spreads a light about this far.
constexpr int margin = 2;

std::vector<int32_t> unwanted_by_shape(const Scene& scene, Unwanted unwanted) {
    std::vector<int32_t> is_unwanted;
    for (int shape = 0; shape < int(scene.geometry().shapes.size()); ++shape) {
        const int light = scene.light_of(shape)[0];
        const Role light_role = light < 0 ? Role::synthetic : scene.lights().all()[light]->role();
        is_unwanted.push_back(
            int(scene.ray_mask_of_shape(shape)[0] == photographed_world ||
                light_role == Role::removed ||
                (light_role == Role::real && unwanted == Unwanted::removed_or_light)));
    }
    return is_unwanted;
}

void for_each_near(const Window& frame, int pixel, int radius, auto&& visit) {
    const auto [y, x] = std::div(pixel, frame.width);
    for (int row = std::max(y - radius, 0); row <= std::min(y + radius, frame.height - 1); ++row) {
        for (int column = std::max(x - radius, 0); column <= std::min(x + radius, frame.width - 1);
             ++column)
            visit(row * frame.width + column);
    }
}

std::vector<bool> pixels_near(const std::vector<int32_t>& is_unwanted, const Window& frame,
                              const Shot& shot) {
    std::vector<bool> is_near(frame.pixel_count());
    for (int y = 0; y < frame.height; ++y) {
        for (int x = 0; x < frame.width; x += lane_count) {
            const Vec2 film{(Float(lane_index() + x) + 0.5F) / frame.width,
                            (Float(y) + 0.5F) / frame.height};
            const Hit hit = shot.scene.accelerator().intersect(
                shot.sensor.camera.ray_through(film, frame.aspect(), {0.5F, 0.5F}),
                first_lanes(frame.width - x), Accelerator::Bundle::coherent, photographed_world);
            for_each_lane((hit.shape >= 0) & (gather(is_unwanted, max(hit.shape, 0)) != 0),
                          [&](int lane) {
                              for_each_near(frame, y * frame.width + x + lane, margin,
                                            [&](int pixel) { is_near[pixel] = true; });
                          });
        }
    }
    return is_near;
}

/// From the edge inwards, each pixel becomes the mean of its known neighbours.
void fill_holes(std::vector<Rgbf>& colors, std::vector<bool> is_hole, const Window& frame) {
    std::vector<bool> is_waiting(is_hole.size());
    std::deque<int> waiting;
    const auto queue_holes_beside = [&](int known) {
        for_each_near(frame, known, 1, [&](int pixel) {
            if (is_hole[pixel] && !is_waiting[pixel]) waiting.push_back(pixel);
            is_waiting[pixel] = true;
        });
    };
    for (int pixel = 0; pixel < int(colors.size()); ++pixel) {
        if (!is_hole[pixel]) queue_holes_beside(pixel);
    }
    for (; !waiting.empty(); waiting.pop_front()) {
        Rgbf sum(0);
        float known = 0;
        for_each_near(frame, waiting.front(), 1, [&](int pixel) {
            if (is_hole[pixel]) return;
            sum += colors[pixel];
            ++known;
        });
        colors[waiting.front()] = sum / known;
        is_hole[waiting.front()] = false;
        queue_holes_beside(waiting.front());
    }
}

}  // namespace

std::optional<Plate> inpainted(const Plate& plate, Unwanted unwanted, const Shot& shot) {
    const std::vector<int32_t> is_unwanted = unwanted_by_shape(shot.scene, unwanted);
    if (std::ranges::count(is_unwanted, 1) == 0) return std::nullopt;
    const Window frame = plate.frame();
    const std::vector<bool> is_hole = pixels_near(is_unwanted, frame, shot);
    if (std::find(is_hole.begin(), is_hole.end(), true) == is_hole.end()) return std::nullopt;

    std::vector<Rgbf> colors;
    colors.reserve(frame.pixel_count());
    for (int pixel = 0; pixel < int(frame.pixel_count()); ++pixel)
        colors.push_back(plate.texels().at(pixel % frame.width, pixel / frame.width));
    fill_holes(colors, is_hole, frame);
    return Plate(Texels(frame.width, frame.height, std::move(colors)), plate.where());
}

}  // namespace scrim
