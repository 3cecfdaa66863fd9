# Short cuts around CMake, which works on its own too.
BUILD ?= build
JOBS ?= $(shell nproc)
SCRIM = $(BUILD)/bin/scrim
GENERATOR = $(if $(wildcard $(BUILD)/CMakeCache.txt),,$(if $(shell command -v ninja),-G Ninja))
SOURCES = $(shell find include core bsdf lights scene integrator apps tests docs -name '*.cpp' -o -name '*.h')
BENCH_ENV = $(BUILD)/bench-env
CYCLES_ENV = $(BUILD)/cycles-env
INTEROP_ENV = $(BUILD)/interop-env
FARM_ENV = $(BUILD)/farm-env
LINT_ENV = $(BUILD)/lint-env
PYTHON_ENV = $(BUILD)/python-env
WHEEL_ENV = $(BUILD)/wheel-env
OIDN = $(BUILD)/oidn/lib/libOpenImageDenoise.so.2
SCENE_FOLDER = $(if $(SCENES),--scenes '$(SCENES)')

.PHONY: all configure setup demo test test-images python-package test-python test-farm interop package wheel test-wheel docs pictures bench bench-production bench-caustics bench-features bench-learning bench-machine bench-diff bench-textures bench-real-time bench-loading bench-geometry bench-edits bench-gltf bench-usd fuzz test-sanitized agree principled ies materialx gltf references format lint clean
.NOTPARALLEL:

all: configure
	cmake --build $(BUILD) --parallel $(JOBS) --target scrim

configure:
	cmake -S . -B $(BUILD) $(GENERATOR) --log-level=WARNING $(CMAKE_FLAGS)

setup:
	@.ci/install build

demo: setup all
	$(SCRIM) render assets/scenes/demo/scene.xml -o $(BUILD)/demo.exr --preview $(BUILD)/demo.png
	@echo "Look at $(BUILD)/demo.png"

test: setup configure
	cmake --build $(BUILD) --parallel $(JOBS)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --progress --no-tests=error

# By Clang, since GCC's checks keep every vector in memory, and make the tests 30 times slower.
# Up to LLVM 16, the leak check misreads glibc's thread-local blocks, and now and then crashes at exit.
test-sanitized:
	@.ci/install fuzz
	LSAN_OPTIONS=intercept_tls_get_addr=0 CXX=clang++ $(MAKE) test BUILD=$(BUILD)/sanitized CMAKE_FLAGS=-DSCRIM_SANITIZE=ON

fuzz: setup
	@.ci/install fuzz
	tests/fuzz/run $(BUILD)/fuzz $(or $(SECONDS_EACH),600) $(JOBS)

# Every scene in assets/ against its reference; ARGS=--update renews them. The head is not ours to ship, and USD needs Python.
# The room is rendered again with enough samples to train the path guiding.
test-images: setup all
	$(SCRIM) test assets --references tests/references --max-res 64 --spp 64 --skip examples/head.xml --skip '*.usda' \
		--junit $(BUILD)/images.xml --report $(BUILD)/images.html $(ARGS)
	$(SCRIM) test assets/scenes/room --references tests/references/guided --max-res 64 --spp 256 \
		--junit $(BUILD)/guided.xml --report $(BUILD)/guided.html $(ARGS)

# The Python package is installed around this build's library, which is thus compiled once.
python-package: setup all $(PYTHON_ENV)/ready
	rm -rf $(BUILD)/python/prefix
	cmake --install $(BUILD) --prefix $(BUILD)/python/prefix > /dev/null
	$(PYTHON_ENV)/bin/pip install --quiet --no-deps --no-build-isolation --force-reinstall . \
		--config-settings cmake.source-dir=apps/python --config-settings build-dir=$(BUILD)/python/module \
		--config-settings cmake.define.scrim_ROOT=$(abspath $(BUILD))/python/prefix \
		--config-settings cmake.define.SCRIM_WERROR=ON

test-python: python-package
	PATH="$(abspath $(PYTHON_ENV))/bin:$$PATH" pytest $(ARGS)

# Scrim beside a real browser, compositor, exporter and denoiser.
interop: setup all $(INTEROP_ENV)/ready $(CYCLES_ENV)/ready $(OIDN)
	SCRIM=$(SCRIM) SCRIM_OIDN=$(abspath $(OIDN)) BPY_PYTHON=$(abspath $(CYCLES_ENV))/bin/python \
		$(INTEROP_ENV)/bin/python -m unittest discover tests/interop $(ARGS)

# `scrim farm` through a private Slurm of one node, and through Open Job Description's runner.
test-farm: setup all $(FARM_ENV)/ready
	SCRIM=$(SCRIM) $(FARM_ENV)/bin/python -m unittest discover tests/farm $(ARGS)

package: setup
	@.ci/install package
	cmake/package $(BUILD) $(JOBS)

wheel: setup $(WHEEL_ENV)/ready
	PATH="$(abspath $(WHEEL_ENV))/bin:$$PATH" cmake/wheel/build $(BUILD) $(JOBS)

# The Python tests and the wheel's own, in a fresh environment outside the checkout.
test-wheel: wheel
	tests/python/wheel/run $(BUILD)/scrim-*.whl $(ARGS)

docs: all
	$(SCRIM) reference > docs/parameters.md
	$(SCRIM) reference --man > docs/scrim.1

pictures: setup all
	@.ci/install pictures
	assets/pictures.sh $(SCRIM) $(ARGS)

# What each feature costs or saves, Scrim against itself.
bench-features: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/features.py --scrim $(SCRIM) $(ARGS)
	cmake --build $(BUILD) --parallel $(JOBS) --target scrim_record_cost
	$(BUILD)/bin/scrim_record_cost

bench-learning: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/techniques.py --scrim $(SCRIM) $(SCENE_FOLDER) $(ARGS)

bench-machine: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/machine.py --scrim $(SCRIM) $(SCENE_FOLDER) $(ARGS)

bench-diff: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/diff_rates.py --scrim $(SCRIM) $(SCENE_FOLDER)

bench-textures: setup all $(BENCH_ENV)/ready
	@.ci/install pictures
	$(BENCH_ENV)/bin/python tests/bench/texture_cache.py --scrim $(SCRIM)

bench-real-time: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/real_time.py --scrim $(SCRIM) '$(MAPS)'

bench-loading: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/loading.py --scrim $(SCRIM)

bench-geometry: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/film_geometry.py --scrim $(SCRIM)

bench-edits: setup configure
	cmake --build $(BUILD) --parallel $(JOBS) --target scrim_edit_cost
	$(BUILD)/bin/scrim_edit_cost

# Beside Cycles. ARGS=--help says what the folder holds.
bench-production: setup all $(BENCH_ENV)/ready $(CYCLES_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/production.py --scrim $(SCRIM) --bpy-python $(CYCLES_ENV)/bin/python \
		$(if $(DATA),--data '$(DATA)') $(ARGS)

bench-gltf: setup all $(BENCH_ENV)/ready $(CYCLES_ENV)/ready
	cmake --build $(BUILD) --parallel $(JOBS) --target scrim_read_cost
	$(BENCH_ENV)/bin/python tests/bench/gltf_loading.py --scrim $(SCRIM) --bpy-python $(CYCLES_ENV)/bin/python \
		$(if $(DATA),--data '$(DATA)')

bench-usd: python-package
	$(PYTHON_ENV)/bin/python tests/bench/usd_loading.py

principled: setup all $(BENCH_ENV)/ready $(CYCLES_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/principled.py --scrim $(SCRIM) --bpy-python $(CYCLES_ENV)/bin/python $(ARGS)

bench-caustics: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/caustics.py --scrim $(SCRIM) $(if $(DATA),--data '$(DATA)') $(ARGS)

# Beside Mitsuba 3; docs/performance.md explains them.
bench: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/bench.py --scrim $(SCRIM) $(SCENE_FOLDER) $(ARGS)

agree: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/agree.py --scrim $(SCRIM) $(SCENE_FOLDER) $(ARGS)

ies: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/ies.py --scrim $(SCRIM) $(if $(DATA),--data '$(DATA)')

materialx: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/materialx.py --scrim $(SCRIM) $(if $(DATA),--data '$(DATA)')

gltf: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/gltf_goldens.py --scrim $(SCRIM) $(if $(DATA),--data '$(DATA)') $(ARGS)

references: setup all $(BENCH_ENV)/ready
	$(BENCH_ENV)/bin/python tests/bench/references.py --scrim $(SCRIM) '$(TESTS)' $(ARGS)

# A virtual environment from a file of requirements, after one set of Debian's packages.
define environment
@.ci/install $(1)
/usr/bin/python3 -m venv $(@D)
$(@D)/bin/pip install --quiet -r $<
touch $@
endef

$(BENCH_ENV)/ready: tests/bench/requirements.txt
	$(call environment,bench)

$(CYCLES_ENV)/ready: tests/bench/cycles_requirements.txt
	$(call environment,cycles)

$(INTEROP_ENV)/ready: tests/interop/requirements.txt
	$(call environment,interop)

$(FARM_ENV)/ready: tests/farm/requirements.txt
	$(call environment,farm)

$(PYTHON_ENV)/ready: tests/python/requirements.txt
	$(call environment,python)

$(WHEEL_ENV)/ready: cmake/wheel/requirements.txt
	$(call environment,wheel)

$(OIDN):
	.ci/install-oidn $(BUILD)/oidn

$(LINT_ENV)/ready: .ci/requirements.txt
	$(call environment,lint)

format: $(LINT_ENV)/ready
	@clang-format -i $(SOURCES)
	$(LINT_ENV)/bin/ruff format

lint: setup $(LINT_ENV)/ready
	@clang-format --dry-run --Werror $(SOURCES)
	$(LINT_ENV)/bin/ruff format --check
	$(LINT_ENV)/bin/ruff check
	$(LINT_ENV)/bin/mypy
	PYTHON=$(LINT_ENV)/bin/python .ci/tidy $(BUILD)/tidy $(JOBS)
	PYTHON=$(LINT_ENV)/bin/python .ci/compile-alone $(JOBS) $(BASE)

clean:
	rm -rf $(BUILD)
