#include <gmock/gmock.h>

#include "core/color/primaries.h"
#include "core/io/file.h"
#include "scrim/regrade.h"
#include "tests/support/image_files.h"
#include "tests/support/program.h"

namespace scrim {
namespace {

using testing::FloatNear;
using testing::HasSubstr;
using testing::Pointwise;

/// A prelit render of a white plate, which nothing has changed.
Image untouched_render() {
    const Window window{0, 0, 4, 4};
    return {window,
            window,
            {"R", "G", "B", "plate.R", "plate.G", "plate.B", "multiplier.R", "multiplier.G",
             "multiplier.B"},
            std::vector(9 * window.pixel_count(), 1.F)};
}

TEST(ImageCommands, ARenderNamesATiledFileWithAnInfinity) {
    const Workspace workspace;
    write_exr_parts(workspace.path("hot.exr"), {ExrFilePart({"Y"}, {infinity}).tiled()});
    workspace.write_scene(
        camera_at("0,0,5", 10) + emitter("constant") +
        shape("rectangle", bsdf("diffuse", "<texture type='bitmap' name='reflectance'>" +
                                               text("filename", "hot.exr") + "</texture>")));
    const Outcome outcome = run_scrim(workspace, "render scene.xml");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.errors, HasSubstr("hot.exr: warning: it has a NaN or an infinity"));
}

TEST(ImageCommands, CompSaysWhichLayerOfAPlateItGuessed) {
    const Workspace workspace;
    write_image(test_context(), workspace.path("shot.exr"), untouched_render());
    write_exr_parts(workspace.path("plate.exr"), {{{"left.Y", "right.Y"}, {1, 2}}});
    EXPECT_THAT(run_scrim(workspace, "comp shot.exr --plate plate.exr -o out.exr").errors,
                HasSubstr("\"left\" is read"));
}

TEST(ImageCommands, ASwappedPlateTakesThePrimariesOfTheRender) {
    const Workspace workspace;
    write_exr_parts(workspace.path("red.exr"), {{{"R", "G", "B"}, {1, 0, 0}}});
    Image render = untouched_render();
    render.chromaticities = rec2020;
    swap_plate(test_context(), render, workspace.path("red.exr"));
    // From ITU-R BT.2087.
    EXPECT_THAT(std::vector(render.pixel(0), render.pixel(0) + 3),
                Pointwise(FloatNear(1e-3), {0.6274F, 0.0691F, 0.0164F}));
}

TEST(ImageCommands, APlateIsAsWideAsItsPixelsMakeIt) {
    const Workspace workspace;
    ExrFilePart plate(16, 32, {"Y"}, [](size_t, int, int, int) { return 0.5F; });
    const auto messages = [&](float pixel_aspect) {
        plate.header.pixelAspectRatio() = pixel_aspect;
        write_exr_parts(workspace.path("plate.exr"), {plate});
        workspace.write_scene(
            path_tracer() + emitter("constant") +
            plugin("sensor", "perspective", text("plate", "plate.exr") + film(32, 32)));
        return run_scrim(workspace, "check scene.xml").errors;
    };
    EXPECT_THAT(messages(2), testing::Not(HasSubstr("warning")));
    EXPECT_THAT(messages(1), HasSubstr("not the aspect ratio"));
}

}  // namespace
}  // namespace scrim
