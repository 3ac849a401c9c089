VERSION = 0.1.0

CFLAGS ?= -O3 -g
BUILD ?= build

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wformat=2 \
	-Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla -Wwrite-strings
# Without fused multiply-add, every machine computes the same bytes.
OWN_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -ftree-vectorize -Ilib -I$(BUILD)/samples -D_GNU_SOURCE \
	-D_FILE_OFFSET_BITS=64 -DDEPTHOPT_VERSION='"$(VERSION)"' $(WARNINGS)
LIBS = -lyuv -lcjson -lm

LIB_SOURCES = $(wildcard lib/*/*.c)
TOOL_SOURCES = $(wildcard tools/*.c)
INTERNAL_SOURCES = $(wildcard tools/internal/*.c)
TEST_SOURCES = $(wildcard tests/unit/*.c)
SOURCES = $(LIB_SOURCES) $(TOOL_SOURCES) $(INTERNAL_SOURCES) $(TEST_SOURCES) samples/dsample.c
HEADERS = $(wildcard lib/*/*.h tests/unit/*.h)
SHELL_FILES = .ci/run $(wildcard tools/*.sh lib/shell/*.sh samples/*.sh tests/*.sh tests/*.bash tests/*.bats)

LIBRARY = $(BUILD)/libdepthopt.a
COMMANDS = $(TOOL_SOURCES:tools/%.c=$(BUILD)/bin/%) $(BUILD)/bin/dsample \
	$(patsubst tools/%.sh,$(BUILD)/bin/%,$(wildcard tools/*.sh))
LIBEXEC = $(BUILD)/libexec/depthopt
INTERNALS = $(INTERNAL_SOURCES:tools/internal/%.c=$(LIBEXEC)/%) \
	$(patsubst lib/shell/%,$(LIBEXEC)/%,$(wildcard lib/shell/*))
TEST_PROGRAMS = $(TEST_SOURCES:tests/unit/%.c=$(BUILD)/tests/%)
EMBEDDED = $(BUILD)/samples/cameras.cfg.inc $(BUILD)/samples/scene.json.inc
SAMPLE = $(BUILD)/sample/scene.json

PACKAGES = gcc libc6-dev libyuv-dev libcjson-dev bats jq ffmpeg x265 x264 parallel mandoc hyperfine time
LINT_PACKAGES = clang-format clang-tidy shellcheck

.PHONY: all deps lint-deps demo test bench lint clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(COMMANDS) $(INTERNALS)

# With `make -j deps test`, nothing is compiled until the packages are there.
$(BUILD)/%.o: %.c Makefile | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	$(CC) $(OWN_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(LIBRARY): $(LIB_SOURCES:%.c=$(BUILD)/%.o)
	rm -f $@
	$(AR) rcs $@ $^

define link
@mkdir -p $(@D)
$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(LDLIBS)
endef

$(BUILD)/bin/%: $(BUILD)/tools/%.o $(LIBRARY)
	$(link)
$(BUILD)/tests/%: $(BUILD)/tests/unit/%.o $(LIBRARY)
	$(link)
$(BUILD)/bin/dsample: $(BUILD)/samples/dsample.o $(LIBRARY)
	$(link)
$(LIBEXEC)/%: $(BUILD)/tools/internal/%.o $(LIBRARY)
	$(link)

$(BUILD)/bin/%: tools/%.sh Makefile
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(VERSION)/' $< >$@
	chmod +x $@
$(LIBEXEC)/%: lib/shell/% Makefile
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(VERSION)/' $< >$@

$(BUILD)/samples/dsample.o: $(EMBEDDED)
$(BUILD)/samples/%.inc: samples/%
	@mkdir -p $(@D)
	sed 's/["\\]/\\&/g; s/.*/"&\\n"/' $< >$@

$(SAMPLE): $(BUILD)/bin/dsample
	$< $(@D)

deps:
	@sh tests/packages.sh $(PACKAGES)
lint-deps:
	@sh tests/packages.sh $(LINT_PACKAGES)

demo: all $(SAMPLE)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" bash samples/demo.sh $(BUILD)/sample $(BUILD)/demo

test: all $(TEST_PROGRAMS) $(SAMPLE)
	@BUILD="$(abspath $(BUILD))" bash tests/run.sh

# make bench [SCENES=FOLDER] [HTM_RENDERER=PROGRAM]
SCENES ?= $(BUILD)/large-sample
$(BUILD)/large-sample/scene.json: $(BUILD)/bin/dsample
	$< --size 1920x1088 $(@D)
bench: all $(if $(filter file,$(origin SCENES)),$(SCENES)/scene.json)
	@PATH="$(abspath $(BUILD))/bin:$$PATH" bash tests/bench.sh "$(SCENES)"

lint: $(EMBEDDED)
	clang-format --dry-run --Werror $(SOURCES) $(HEADERS)
	printf '%s\n' $(SOURCES) | xargs -P "$$(nproc)" -I{} clang-tidy --quiet {} -- $(OWN_CFLAGS) \
		-fno-caret-diagnostics
	shellcheck -x $(SHELL_FILES)
	mandoc -T lint -W warning man/*

clean:
	rm -rf $(BUILD)

-include $(SOURCES:%.c=$(BUILD)/%.d)
