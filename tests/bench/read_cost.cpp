// Prints the seconds that `load_scene` takes for a file, as the least of three tries.
#include <algorithm>
#include <iostream>

#include "core/runtime/stopwatch.h"
#include "scrim/scene_description.h"

int main(int count, char** arguments) {
    if (count != 2) return 2;
    double least = 1e9;
    for (int attempt = 0; attempt < 3; ++attempt) {
        const scrim::Stopwatch stopwatch;
        const scrim::SceneDescription scene = scrim::load_scene(arguments[1]);
        least = std::min(least, stopwatch.seconds());
    }
    std::cout << least << '\n';
}
