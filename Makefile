VERSION = 0.3.0
# Of the shared library. It changes only if programs that were linked with the last would break.
SOVERSION = 0

CFLAGS ?= -O3 -g
BUILD ?= build
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
OBJCOPY ?= objcopy
FUZZ_SECONDS ?= 600

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wformat=2 \
	-Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla -Wwrite-strings -Wno-enum-float-conversion
# Without fused multiply-add, every machine computes the same bytes.
OWN_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -fno-trapping-math -ftree-vectorize -Ilib -Ilib/api -Itools -I$(BUILD)/samples -D_GNU_SOURCE \
	-D_FILE_OFFSET_BITS=64 -DDEPTHOPT_VERSION='"$(VERSION)"' $(WARNINGS) $(MEDIA_CFLAGS)
LIBS = -lyuv -lcjson -lm

# The picture libraries are optional. `make WITHOUT='tiff exr'` leaves some out although they are there.
PKG_CONFIG ?= pkg-config
module_tiff = libtiff-4
module_exr = 'OpenEXR >= 3.1'
module_zip = libzip
module_exif = libexif
module_heif = libheif
OPTIONAL = tiff exr zip exif heif
FOUND := $(foreach name,$(filter-out $(WITHOUT),$(OPTIONAL)),$(shell $(PKG_CONFIG) --exists $(module_$(name)) 2>/dev/null && echo $(name)))
LACKING = $(filter-out $(FOUND),$(OPTIONAL))
MODULES = libavformat libavcodec libswscale libavutil $(foreach name,$(FOUND),$(module_$(name)))
MEDIA_LIBS = $(filter-out -lOpenEXR-% -lOpenEXRUtil% -lI%,$(shell $(PKG_CONFIG) --libs $(MODULES)))
MEDIA_CFLAGS := $(LACKING:%=-DWITHOUT_%) $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I $(MODULES) 2>/dev/null))

LIB_SOURCES = $(filter-out $(addprefix %/,$(LACKING:=_pages.c)),$(wildcard lib/*/*.c lib/*/*/*.c lib/*/*/*/*.c))
COMMON_SOURCES = $(wildcard tools/common/*.c)
TOOL_SOURCES = $(wildcard tools/d*.c tools/d*/*.c)
INTERNAL_SOURCES = $(wildcard tools/internal/*.c)
TEST_SOURCES = $(wildcard tests/unit/*.c)
EXAMPLE_SOURCES = $(wildcard samples/library/*.c)
FUZZ_SOURCES = $(wildcard tests/fuzz/*.c)
SAMPLE_SOURCES = $(wildcard samples/*.c)
SOURCES = $(LIB_SOURCES) $(COMMON_SOURCES) $(TOOL_SOURCES) $(INTERNAL_SOURCES) $(TEST_SOURCES) $(FUZZ_SOURCES) \
	$(SAMPLE_SOURCES) $(EXAMPLE_SOURCES) $(wildcard tests/library/*.c tests/bench/*.c)
HEADERS = $(wildcard lib/*/*.h lib/*/*/*.h lib/*/*/*/*.h tools/*/*.h tests/*/*.h samples/*.h)
SHELL_FILES = .ci/run $(wildcard tools/*.sh tools/common/shell/*.sh samples/*.sh packaging/*sh) \
	$(wildcard tests/*.sh tests/*/*.sh tests/*.bash tests/*.bats tests/*/*.bats)

# What libdepthopt is made of, which needs neither libyuv nor FFmpeg.
PUBLIC_SOURCES = $(wildcard lib/api/*.c lib/pack/*.c lib/pack/*/*.c) lib/convert/metric.c $(patsubst %,lib/base/%.c,crc error \
	input json memory monitor number output picture pool scratch_file system times utf8)
PUBLIC_OBJECTS = $(PUBLIC_SOURCES:%.c=$(BUILD)/pic/%.o)
SHARED = $(BUILD)/lib/libdepthopt.so
STATIC = $(BUILD)/lib/libdepthopt.a
LIBRARY = $(BUILD)/libinternal.a
COMMON = $(BUILD)/libcommon.a
COMMANDS = $(patsubst tools/%,$(BUILD)/bin/%,$(basename $(wildcard tools/d*))) $(BUILD)/bin/dsample
LIBEXEC = $(BUILD)/libexec/depthopt
INTERNALS = $(INTERNAL_SOURCES:tools/internal/%.c=$(LIBEXEC)/%) \
	$(patsubst tools/common/shell/%,$(LIBEXEC)/%,$(wildcard tools/common/shell/*))
TEST_PROGRAMS = $(TEST_SOURCES:tests/unit/%.c=$(BUILD)/tests/%) $(BUILD)/tests/replay
EMBEDDED = $(BUILD)/samples/cameras.cfg.inc $(BUILD)/samples/scene.json.inc
SAMPLE = $(BUILD)/sample/scene.json

PACKAGES = gcc libc6-dev libyuv-dev libcjson-dev libavformat-dev libavcodec-dev libswscale-dev \
	libtiff-dev libopenexr-dev libzip-dev libexif-dev libheif-dev libzstd-dev liblz4-dev pkgconf \
	bats jq g++ git python3-pil python3-h5py python3-venv mkvtoolnix zstd lz4 time locales \
	ffmpeg python3-numpy x265 x264 libde265-examples parallel mandoc dpkg-dev
BENCH_PACKAGES = libjxl-tools hyperfine python3-opencv python3-matplotlib
PORTABLE_PACKAGES = gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user libyuv-dev:arm64 libcjson-dev:arm64 \
	libzstd-dev:arm64 liblz4-dev:arm64
LINT_PACKAGES = clang libclang-rt-dev clang-format clang-tidy shellcheck pyflakes3 mypy python3-numpy

# $(call brief,VERB,FILE) before a command prints those two words in its place. V=1 prints the
# command, and `make -s` neither.
ifeq ($(filter 1,$(V))$(findstring s,$(firstword -$(MAKEFLAGS))),)
brief = @echo '$1 $(2:$(BUILD)/%=%)';
endif

.PHONY: all library deps bench-deps portable-deps browser-deps lint-deps objects units demo test portable browser mutants bench fuzz fuzzer lint \
	install-library install uninstall dist deb clean
.DELETE_ON_ERROR:
.SECONDEXPANSION:
.SECONDARY: $(SOURCES:%.c=$(BUILD)/%.o)

# The libraries are looked for as make starts, so after `deps` it starts again for the other goals.
FIRST = $(filter %deps,$(MAKECMDGOALS))
LATER = $(filter-out %deps,$(MAKECMDGOALS))
ifneq ($(and $(FIRST),$(LATER)),)
.PHONY: in-turn $(MAKECMDGOALS)
$(MAKECMDGOALS): in-turn
	@:
in-turn:
	@$(MAKE) --no-print-directory -j1 $(FIRST) && $(MAKE) --no-print-directory $(LATER)
else

all: $(COMMANDS) $(INTERNALS) library
library: $(SHARED) $(STATIC)

objects: $(SOURCES:%.c=$(BUILD)/%.o)
units: $(TEST_PROGRAMS)

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(call brief,CC,$<)$(CC) $(OWN_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LIBRARY): $(LIB_SOURCES:%.c=$(BUILD)/%.o)
$(COMMON): $(COMMON_SOURCES:%.c=$(BUILD)/%.o)
$(LIBRARY) $(COMMON):
	$(call brief,AR,$@)rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/pic/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(call brief,CC,$< for libdepthopt)$(CC) $(OWN_CFLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -fvisibility=hidden -fno-lto \
		-ffunction-sections -fdata-sections -MMD -MP -c -o $@ $<

# The archive is one object, in which all names but the public ones are local.
ifeq ($(shell uname),Darwin)
SHARED_FLAGS = -Wl,-dead_strip -Wl,-install_name,@rpath/libdepthopt.so.$(SOVERSION)
else
SHARED_FLAGS = -Wl,--gc-sections -Wl,-soname,libdepthopt.so.$(SOVERSION)
localise = $(OBJCOPY) --localize-hidden $1
endif
$(SHARED): $(PUBLIC_OBJECTS)
	@mkdir -p $(@D)
	$(call brief,LINK,$@)$(CC) -shared -pthread $(CFLAGS) $(LDFLAGS) $(SHARED_FLAGS) -o $@.$(VERSION) $^ -lcjson -lm
	@ln -sf $(@F).$(VERSION) $@.$(SOVERSION) && ln -sf $(@F).$(SOVERSION) $@
$(STATIC): $(PUBLIC_OBJECTS)
	@mkdir -p $(@D)
	$(call brief,AR,$@)$(CC) -r -nostdlib -o $(BUILD)/pic/depthopt.o $^
	@$(call localise,$(BUILD)/pic/depthopt.o)
	@rm -f $@ && $(AR) rcs $@ $(BUILD)/pic/depthopt.o

define link
@mkdir -p $(@D)
$(call brief,LINK,$@)$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS)
endef

# Loading these takes longer than most filters run, so only dcat has them.
$(BUILD)/bin/dcat: private LIBS += $(MEDIA_LIBS)
$(BUILD)/bin/dbag $(BUILD)/tests/replay $(BUILD)/fuzzer: private LIBS += -lzstd -llz4
$(BUILD)/bin/%: $(BUILD)/tools/%.o $(COMMON) $(LIBRARY)
	$(link)
objects_in = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $1/*.c))
$(patsubst tools/%/main.c,$(BUILD)/bin/%,$(wildcard tools/*/main.c)): $(BUILD)/bin/%: $$(call objects_in,tools/$$*) $(COMMON) $(LIBRARY)
	$(link)
$(BUILD)/tests/%: $(BUILD)/tests/unit/%.o $(LIBRARY)
	$(link)
$(BUILD)/bin/dsample: $(SAMPLE_SOURCES:%.c=$(BUILD)/%.o) $(COMMON) $(LIBRARY)
	$(link)
$(BUILD)/tests/replay: $(FUZZ_SOURCES:%.c=$(BUILD)/%.o) $(LIBRARY)
	$(link)
$(BUILD)/fuzzer: $(BUILD)/tests/fuzz/target.o $(BUILD)/tests/fuzz/stored.o $(LIBRARY)
	$(link)
$(LIBEXEC)/%: $(BUILD)/tools/internal/%.o $(COMMON) $(LIBRARY)
	$(link)

$(BUILD)/bin/%: tools/%.sh Makefile
	@mkdir -p $(@D)
	$(call brief,GEN,$@)sed 's/@VERSION@/$(VERSION)/' $< >$@ && chmod +x $@
$(LIBEXEC)/%: tools/common/shell/% Makefile
	@mkdir -p $(@D)
	$(call brief,GEN,$@)sed 's/@VERSION@/$(VERSION)/' $< >$@

$(BUILD)/samples/dsample.o: $(EMBEDDED)
$(BUILD)/samples/%.inc: samples/%
	@mkdir -p $(@D)
	$(call brief,GEN,$@)sed 's/["\\]/\\&/g; s/.*/"&\\n"/' $< >$@

$(SAMPLE): $(BUILD)/bin/dsample
	$(call brief,GEN,$(@D))$< $(@D)

deps:
	@sh tests/packages.sh $(PACKAGES)
bench-deps:
	@sh tests/packages.sh $(BENCH_PACKAGES)
portable-deps:
	@sh tests/packages.sh $(PORTABLE_PACKAGES)
browser-deps:
	@sh tests/packages.sh chromium
lint-deps:
	@sh tests/packages.sh $(LINT_PACKAGES)

demo: all $(SAMPLE)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" bash samples/demo.sh $(BUILD)/sample $(BUILD)/demo

test: all units $(SAMPLE)
	@BUILD="$(abspath $(BUILD))" bash tests/run.sh $(ONLY)

# Compiles everything for 64-bit ARM, and runs what needs no FFmpeg under qemu. The headers of the
# media libraries are this machine's.
ARM = $(BUILD)/aarch64
portable: all $(SAMPLE)
	$(MAKE) BUILD=$(ARM) CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar CFLAGS='-O3 -Werror' MEDIA_CFLAGS= \
		CPPFLAGS='$(subst -isystem,-idirafter,$(MEDIA_CFLAGS))' objects units $(addprefix $(ARM)/bin/,dpack denc dsynth dbag)
	@BUILD="$(abspath $(BUILD))" FOREIGN="$(abspath $(ARM))" EMULATOR='qemu-aarch64 -L /' \
		bash tests/run.sh tests/unit/unit.bats tests/portable

browser: all $(SAMPLE)
	@BUILD="$(abspath $(BUILD))" bash tests/run.sh tests/browser

# Replaces each command by broken ones, and checks that its tests then fail. ONLY=LIST names some.
mutants: all units $(SAMPLE)
	@BUILD="$(abspath $(BUILD))" bash tests/mutants.sh $(ONLY)

# make bench [SCENES=FOLDER] [SENSORS=FOLDER] [RIGS=FOLDER] [HTM_RENDERER=PROGRAM] [RVS=PROGRAM] [PARTS=LIST]
SCENES ?= $(BUILD)/large-sample
$(BUILD)/large-sample/scene.json: $(BUILD)/bin/dsample
	$(call brief,GEN,$(@D))$< --size 1920x1088 $(@D)
bench: all $(if $(filter file,$(origin SCENES)),$(SCENES)/scene.json)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" bash tests/bench/bench.sh "$(SCENES)"

# New inputs go to $(BUILD)/fuzz/NAME, and those that crash to $(BUILD)/fuzz/NAME-crash-*.
fuzz: $(patsubst tests/fuzz/%/,fuzz-%,$(wildcard tests/fuzz/*/))
fuzz-%: fuzzer
	@mkdir -p $(BUILD)/fuzz/$*
	FUZZ_TARGET=$* $(BUILD)/fuzz/fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=10 \
		-artifact_prefix=$(BUILD)/fuzz/$*- $(BUILD)/fuzz/$* tests/fuzz/$*
fuzzer:
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang $(BUILD)/fuzz/fuzzer \
		CFLAGS='-O2 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all'

lint: $(EMBEDDED)
	clang-format --dry-run --Werror $(SOURCES) $(HEADERS) tests/library/*.cpp
	printf '%s\n' $(SOURCES) | xargs -P "$$(nproc)" -I{} clang-tidy --quiet {} -- $(OWN_CFLAGS) \
		-fno-caret-diagnostics
	shellcheck -x $(SHELL_FILES)
	pyflakes3 tests/*/*.py lib/python packaging/*.py
	/usr/bin/python3 -m mypy
	mandoc -T lint -W warning man/*

ROOT = $(DESTDIR)$(PREFIX)
COMPLETIONS = share/bash-completion/completions
EXAMPLES = $(EXAMPLE_SOURCES) samples/parallax.html samples/htm-render.sh samples/one-view.sh samples/rvs-render.sh samples/sensors.sh $(filter-out samples/scene.json,$(wildcard samples/*.json))
MANUAL = $(foreach page,$(notdir $(wildcard man/*)),share/man/man$(subst .,,$(suffix $(page)))/$(page))
INSTALLED = $(patsubst $(BUILD)/%,%,$(COMMANDS) $(INTERNALS)) $(MANUAL) \
	$(COMMANDS:$(BUILD)/bin/%=$(COMPLETIONS)/%) $(addprefix share/depthopt/,$(notdir $(EXAMPLES))) include/depthopt.h
INSTALLED_LIBRARIES = $(addprefix libdepthopt.,a so so.$(SOVERSION) so.$(VERSION)) pkgconfig/depthopt.pc

install-library: library
	install -D -m 644 -t "$(ROOT)/include" lib/api/depthopt.h
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(STATIC) $(SHARED).$(VERSION)
	ln -sf libdepthopt.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/libdepthopt.so.$(SOVERSION)"
	ln -sf libdepthopt.so.$(SOVERSION) "$(DESTDIR)$(LIBDIR)/libdepthopt.so"
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig"
	sed 's,@PREFIX@,$(PREFIX),; s,@LIBDIR@,$(LIBDIR:$(PREFIX)/%=$${prefix}/%),; s,@VERSION@,$(VERSION),' \
		packaging/depthopt.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/depthopt.pc"

install: all install-library
	install -D -m 755 -t "$(ROOT)/bin" $(COMMANDS)
	install -D -m 644 -t "$(ROOT)/libexec/depthopt" $(filter %.sh %.jq,$(INTERNALS))
	install -D -m 755 -t "$(ROOT)/libexec/depthopt" $(filter-out %.sh %.jq,$(INTERNALS))
	install -D -m 644 -t "$(ROOT)/share/depthopt" $(filter-out %.sh,$(EXAMPLES))
	install -D -m 755 -t "$(ROOT)/share/depthopt" $(filter %.sh,$(EXAMPLES))
	for n in 1 3 5 7; do install -D -m 644 -t "$(ROOT)/share/man/man$$n" man/*.$$n || exit; done
	for name in $(notdir $(COMMANDS)); do \
		install -D -m 644 packaging/completion.bash "$(ROOT)/$(COMPLETIONS)/$$name" || exit; done

uninstall:
	for file in $(INSTALLED); do rm -f "$(ROOT)/$$file" || exit; done
	for file in $(INSTALLED_LIBRARIES); do rm -f "$(DESTDIR)$(LIBDIR)/$$file" || exit; done
	rmdir "$(ROOT)/libexec/depthopt" "$(ROOT)/share/depthopt" 2>/dev/null || true

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/depthopt-$(VERSION).tar.gz --owner=0 --group=0 --sort=name --exclude=__pycache__ \
		--transform 's,^,depthopt-$(VERSION)/,' .ci .clang-format .clang-tidy Makefile README.md pyproject.toml \
		lib man packaging samples tests tools

deb: all
	rm -rf $(BUILD)/package
	$(MAKE) install PREFIX=/usr DESTDIR="$(abspath $(BUILD))/package"
	sh packaging/deb.sh $(BUILD)/package $(VERSION) $(BUILD)

clean:
	rm -rf $(BUILD)

-include $(SOURCES:%.c=$(BUILD)/%.d) $(PUBLIC_OBJECTS:.o=.d)
endif
