#include <dlfcn.h>

#include <stdexcept>

#include "core/image/oiio_module/interface.h"
#include "core/io/installed.h"

namespace scrim {

const OiioModule& oiio() {
    static const OiioModule& module = *[] {
        void* library = dlopen(installed_file(oiio_module_file).c_str(), RTLD_LAZY);
        void* symbol = library != nullptr ? dlsym(library, oiio_module_symbol) : nullptr;
        if (symbol == nullptr) {
            throw std::runtime_error(std::string("scrim: cannot load its image module: ") +
                                     dlerror());
        }
        return static_cast<const OiioModule*>(symbol);
    }();
    return module;
}

}  // namespace scrim
