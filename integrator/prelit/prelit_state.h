#pragma once

#include "integrator/path/path_column.h"
#include "integrator/prelit/prelit_layout.h"
#include "lights/role.h"

namespace scrim {

/// Says, for each path of a prelit render, which worlds it is in and where its light goes.
class PrelitState {
public:
    struct Routing {
        Int ray_mask;
        Int relit_accumulator, photographed_accumulator;  // As channels.
        Rgb photographed_weight;
        Int is_shown;    // Whether its photographed light stands in for a plate.
        Int sees_plate;  // Whether nothing has been met that the plate shows and the picture lacks.
    };

    PrelitState(const PrelitLayout& channels, PathColumns& columns)
        : channels_(channels), routing_(columns, of_camera_path()) {}

    Routing in_both(Accumulator relit, Accumulator photographed) const {
        return {both_worlds, channels_.of(relit), channels_.of(photographed), Rgb(1), 0, 0};
    }

    const PrelitLayout& channels() const { return channels_; }
    PathColumn<Routing>& routing() { return routing_; }

    /// Shares out what a path found in each world, by calls of `accumulate(accumulator, light,
    /// lanes)`. Returns the part that stands in for a plate.
    Rgb distribute(Int id, const Rgb& relit, const Rgb& photographed, Mask active,
                   auto&& accumulate) const {
        const Routing routing = routing_[where(active, id)];
        const Rgb first = where((routing.ray_mask & relit_world) != 0, relit);
        const Rgb second = where((routing.ray_mask & photographed_world) != 0,
                                 photographed * routing.photographed_weight);
        // Within one accumulator the two mostly cancel, and then nothing is left to write.
        const Mask is_netted = routing.relit_accumulator == routing.photographed_accumulator;
        const Rgb net = first + where(is_netted, second);
        accumulate(routing.relit_accumulator, net, active & ~is_black(net));
        accumulate(routing.photographed_accumulator, second,
                   active & ~is_netted & ~is_black(second));
        return where(active & (routing.is_shown != 0), second);
    }

private:
    Routing of_camera_path() const {
        Routing routing = in_both(Accumulator::synthetic, Accumulator::synthetic);
        routing.ray_mask = relit_world;
        routing.sees_plate = 1;
        return routing;
    }

    PrelitLayout channels_;
    PathColumn<Routing> routing_;
};

}  // namespace scrim
