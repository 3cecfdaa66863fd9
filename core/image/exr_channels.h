// Finding the picture among the channels of an EXR.
#pragma once

#include <string>
#include <vector>

namespace scrim {

/// A part of a file, which may have no name.
struct ExrPart {
    std::string name;
    std::vector<std::string> channels;
};

struct ExrLayer {
    enum class Model { rgb, xyz, luminance_chroma, grey, other };

    int part = 0;
    std::string name;  // What its channels start with, before a dot.
    Model model = Model::other;
    std::vector<std::string> channels;  // One or three, then any alpha. The file may lack some.
    std::string warning;                // If it is a guess.
};

/// The unnamed layer or the beauty. Some part must have a channel.
ExrLayer find_main_layer(const std::vector<ExrPart>& parts);

}  // namespace scrim
