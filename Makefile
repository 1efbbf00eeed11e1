# Short names for the CMake presets. Each goal first installs the Debian packages that it lacks.

PREFIX ?= /usr/local

# The shell gets the path through the environment, so that no character in it is special.
override INPUT := $(value INPUT)
export INPUT

# One compiler for each core. Ninja would start two more, and each may take over 2 GB.
export CMAKE_BUILD_PARALLEL_LEVEL ?= $(shell nproc)

benchmarks := $(addprefix bench/,$(basename $(wildcard bench/*_bench.cpp)))

.PHONY: help demo check test test-all bench soak fuzz docs install package format clean
.NOTPARALLEL:

help:
	@echo 'make demo [INPUT=file] [ARGS=...]   freeze, query and release a package graph'
	@echo 'make check [ARGS=commit]            run what the rooms that you have changed need'
	@echo 'make test [ARGS=...]                build and run the tests; ARGS go to ctest'
	@echo 'make test-all [ARGS=...]            the same, and the examples and the slow checks'
	@echo 'make bench [ARGS=...]               run the benchmarks, and print one table'
	@echo 'make soak [ARGS=seconds]            run a mixed load for ten minutes, and check its memory'
	@echo 'make fuzz [ARGS=target...]          run the fuzz targets for FUZZ_SECONDS (600) each'
	@echo 'make install [PREFIX=/usr/local]    install the libraries, firn and firn-demo'
	@echo 'make package                        build a .deb and a tarball in build/release/packages'
	@echo 'make docs                           build the manual and the reference in build/docs/html'
	@echo 'make format                         format the C++ files'
	@echo 'make clean                          remove build/'

demo:
	@scripts/install-packages.sh build
	@cmake --preset release >/dev/null
	@cmake --build --preset release --target firn_demo
	@build/release/examples/firn_demo $(ARGS) $${INPUT:+"$$INPUT"}

check:
	@scripts/install-packages.sh build test format
	@scripts/check.py $(ARGS)

test:
	@scripts/install-packages.sh build test
	@cmake --preset default >/dev/null
	@cmake --build --preset default --target firn_quick_tests
	@ctest --preset default --parallel "$$(nproc)" --label-regex '^[a-z]+$$' $(ARGS)

test-all:
	@scripts/install-packages.sh build test
	@cmake --preset default >/dev/null
	@cmake --build --preset default
	@ctest --preset default --parallel "$$(nproc)" $(ARGS)

bench:
	@scripts/install-packages.sh build bench
	@cmake --preset bench >/dev/null
	@cmake --build --preset bench
	@for name in $(benchmarks); do \
	  echo "$$name" >&2; \
	  build/$$name --benchmark_format=json $(ARGS) >build/$$name.json 2>build/$$name.log || exit; \
	done
	@scripts/bench_report.py $(benchmarks:%=build/%.json) --chart build/bench/performance.svg

soak:
	@scripts/install-packages.sh build bench
	@cmake --preset bench >/dev/null
	@cmake --build --preset bench --target firn_soak
	@build/bench/bench/soak $(ARGS)

fuzz:
	@scripts/install-packages.sh build test clang
	@cmake --preset fuzz >/dev/null
	@cmake --build --preset fuzz
	@scripts/fuzz.sh $(ARGS)

install:
	@scripts/install-packages.sh build
	@cmake --preset release >/dev/null
	@cmake --build --preset release --target firn_installed
	@cmake --install build/release --prefix "$(PREFIX)"

package:
	@scripts/install-packages.sh build package
	@cmake --preset release >/dev/null
	@cmake --build --preset release --target firn_installed
	@cpack --config build/release/CPackConfig.cmake

docs:
	@scripts/install-packages.sh docs
	@scripts/docs.sh

format:
	@scripts/install-packages.sh format
	@scripts/format.sh

clean:
	rm -rf build
