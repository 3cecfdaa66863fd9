#pragma once

#include "apps/lookdev/material_file.h"
#include "apps/lookdev/rig.h"
#include "apps/lookdev/sheet.h"
#include "apps/lookdev/wedge.h"

namespace scrim {

/// What one picture of a sheet shows.
struct Look {
    std::string material;
    MaterialFile::Settings settings;
    Lighting lighting;
    std::string integrator;
    double turn = 0;
    bool is_difference = false;  // Between the looks that have another integrator and nothing else.

    bool differs_only_in_integrator(const Look& other) const {
        return material == other.material && settings == other.settings &&
               lighting.definitions == other.lighting.definitions && turn == other.turn;
    }
};

/// Every combination of these is a picture.
struct Variations {
    std::vector<std::string> materials;
    std::vector<Wedge> wedges;
    std::vector<Lighting> lightings;
    std::vector<std::string> integrators;
    int turns = 1;
    bool turns_are_frames = false;  // Otherwise they take their place on the sheet.
};

/// Labels the sheet, and returns a look for each of its cells.
std::vector<Look> lay_out(const Variations& variations, Sheet& sheet);

}  // namespace scrim
