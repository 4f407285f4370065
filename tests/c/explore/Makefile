# The second extension under sanitizers. Run from the repository's root:
# make -f tests/c/explore/Makefile
ROUNDS ?= 1500
SEED ?= 1
OUT := build/c/explore
SOURCES := $(wildcard csrc/explore/*.c) tests/c/explore/driver.c
INPUTS := $(SOURCES) $(wildcard csrc/explore/*.h) csrc/core/compiler.h
FLAGS := -std=c11 -Wall -Wextra -Werror -Icsrc -DPX_CUSTOM_ALLOCATOR

.PHONY: all
all: $(OUT)/sanitized $(OUT)/release
	$(OUT)/sanitized $(ROUNDS) $(SEED)
	$(OUT)/release $(ROUNDS) $(SEED)

$(OUT)/sanitized: FLAGS += -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
# Only a release build has the vector loops, and some warnings.
$(OUT)/release: FLAGS += -O3

$(OUT)/sanitized $(OUT)/release: $(INPUTS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(SOURCES) -o $@
