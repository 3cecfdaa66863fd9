#include <scrim/scrim.h>

#include <iostream>

int main(int argc, char** argv) {
    if (argc != 2) return 2;
    const scrim::Rendering image = scrim::render_scene(argv[1], {"--spp=16", "--res=64x48"});
    std::cout << image.width << "x" << image.height << ", first red " << image.values[0] << "\n";
}
