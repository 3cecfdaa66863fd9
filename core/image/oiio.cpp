#include <dlfcn.h>

#include "core/image/oiio_module/interface.h"
#include "core/io/file.h"

namespace scrim {

const OiioModule& oiio() {
    static const OiioModule& module = *[] {
        void* library = dlopen(oiio_module_file, RTLD_LAZY);
        void* symbol = library != nullptr ? dlsym(library, oiio_module_symbol) : nullptr;
        if (symbol == nullptr) {
            throw std::runtime_error(std::string("scrim: cannot load its image module, which "
                                                 "belongs in ../lib from the program: ") +
                                     dlerror());
        }
        return static_cast<const OiioModule*>(symbol);
    }();
    return module;
}

void prepare_display_formats() { oiio(); }

StoredImage read_stored_image(const std::string& path) {
    if (path.empty()) throw InputError({}, "no image is named");
    const OiioModule& module = oiio();
    try {
        return module.read(path);
    } catch (const std::runtime_error& error) {
        throw InputError({path}, std::string("cannot read the image: ") + error.what());
    }
}

void write_display_image(const std::string& path, const Image& image) {
    replace_file(path, [&](const std::string& temporary) {
        oiio().write(temporary, image, extension_of(path));
    });
}

}  // namespace scrim
