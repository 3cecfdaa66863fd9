#include <bit>

#include "apps/python/bindings/bindings.h"
#include "apps/python/bindings/shutdown.h"

namespace scrim::python {
namespace {

void bind_image(nb::module_& module) {
    nb::class_<Window>(module, "Window")
        .def(nb::init<int, int, int, int>())
        .def("unpack", [](const Window& w) { return std::tuple(w.x, w.y, w.width, w.height); });
    nb::class_<Image>(module, "Image")
        .def(nb::init<>())
        .def("copy", [](const Image& image) { return image; })
        .def_rw("frame", &Image::frame)
        .def_rw("window", &Image::window)
        .def_rw("channels", &Image::channels)
        .def_rw("attributes", &Image::attributes)
        .def("set_pixels",
             [](Image& image, const InputArray<float>& pixels) {
                 image.values.assign(pixels.data(), pixels.data() + pixels.size());
             })
        .def("take_pixels", [](Image& image) {
            const auto [values, owner] = handed_over(std::exchange(image.values, {}));
            return nb::ndarray<nb::numpy, float>(values->data(), {values->size()}, owner);
        });
}

void bind_files(nb::module_& module) {
    nb::class_<OutputSettings>(module, "OutputSettings")
        .def(nb::init<>())
        .def(
            "changed",
            [](OutputSettings output, std::optional<bool> is_float, std::optional<float> exposure,
               const std::string& view) {
                if (is_float) output.precision = *is_float ? Precision::single : Precision::half;
                const float stops = exposure.value_or(output.display.exposure);
                if (!view.empty()) output.display = {.view = view};
                output.display.exposure = stops;
                return output;
            },
            nb::arg().none(), nb::arg().none(), nb::arg());
    module.def("read_image", [](const Context& context, const std::string& path) {
        LoadedImage loaded = without_gil([&] { return read_image(context, path); });
        return std::pair(std::move(loaded.image), loaded.diagnostics);
    });
    module.def("write_image", [](const Context& context, const std::string& path,
                                 const Image& image, const OutputSettings& output) {
        run_without_gil(
            [&] { context.execute([&] { write_image(context, path, image, output); }); });
    });
    module.def("merge_shards", [](const std::vector<std::string>& paths) {
        MergedFrame merged = without_gil([&] { return merge_shards(paths); });
        return std::pair(std::move(merged.image), merged.output);
    });
    module.def("bake_environment",
               [](const Context& context, const std::string& image, const std::string& folder) {
                   run_without_gil([&] { bake_environment(context, image, folder); });
               });
}

void bind_grading(nb::module_& module) {
    module.def("can_denoise", [] { return without_gil(can_denoise); });
    module.def("denoise", [](const Context& context, const Image& image) {
        return without_gil([&] { return denoise(context, image); });
    });
    module.def("regrade",
               [](const Image& image,
                  const std::vector<std::pair<std::string, std::array<float, 3>>>& given) {
                   std::vector<LayerGain> gains;
                   gains.reserve(given.size());
                   for (const auto& [layer, gain] : given)
                       gains.push_back({layer, std::bit_cast<RgbColor>(gain)});
                   Regraded result = without_gil([&] { return regrade(image, gains); });
                   return std::pair(std::move(result.image), result.diagnostics);
               });
    module.def("swap_plate", [](const Context& context, Image& image, const std::string& plate) {
        run_without_gil([&] { swap_plate(context, image, plate); });
    });
}

void bind_comparison(nb::module_& module) {
    nb::class_<ComparisonOptions>(module, "ComparisonOptions")
        .def(nb::init<bool, std::optional<float>, std::string>(), nb::arg(), nb::arg().none(),
             nb::arg());
    nb::class_<Comparison>(module, "Comparison")
        .def("is_same", &Comparison::is_same)
        .def("findings", &Comparison::findings)
        .def_prop_ro("method", [](const Comparison& result) { return int(result.method); })
        .def_ro("has_few_samples", &Comparison::has_few_samples)
        .def("measures", [](const Comparison& result) {
            std::optional<std::tuple<double, double, double, double>> measures;
            if (const LayerComparison* beauty = result.beauty())
                measures = {beauty->measures.rmse, beauty->measures.relative_mse,
                            beauty->measures.psnr, result.flip};
            return measures;
        });
    module.def("compare", [](const Context& context, const Image& reference, const Image& test,
                             const ComparisonOptions& options) {
        return without_gil([&] { return compare(context, reference, test, options); });
    });
    module.def("compare_files", [](const Context& context, const std::string& reference,
                                   const std::string& test, const ComparisonOptions& options) {
        return without_gil([&] { return compare_files(context, reference, test, options); });
    });
}

}  // namespace

void bind_images(nb::module_& module) {
    bind_image(module);
    bind_files(module);
    bind_grading(module);
    bind_comparison(module);
}

}  // namespace scrim::python
