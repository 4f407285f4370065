# The C driver, built three ways. Run from the repository's root: make -f tests/c/Makefile
ROUNDS ?= 1000
SEED ?= 1
LONGEST ?=
OUT := build/c
SOURCES := $(wildcard $(addprefix csrc/,$(addsuffix /*.c,backends core pair batch seeded))) tests/c/driver.c
HEADERS := $(wildcard csrc/*.h csrc/*/*.h tests/c/*.h)
FLAGS := -std=c11 -Wall -Wextra -Werror -Icsrc -Itests/c -DPA_CUSTOM_ALLOCATOR
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
ARM_CC ?= aarch64-linux-gnu-gcc

.PHONY: all sanitized emulated neon warnings
all: sanitized $(if $(shell grep -ls avx512bw /proc/cpuinfo),,emulated) neon warnings

# The back ends of this processor.
sanitized: $(OUT)/sanitized/driver
	$< $(ROUNDS) $(SEED) $(LONGEST)

# AVX-512 through SIMDe, for a processor that lacks it.
emulated: $(OUT)/emulated/driver
	$< $(ROUNDS) $(SEED)

# AddressSanitizer cannot start under qemu's user mode, so undefined behaviour alone traps here.
neon: $(OUT)/neon/driver
	qemu-aarch64 $< $(ROUNDS) $(SEED)

# Some warnings appear only at the optimisation level of a release.
warnings: $(SOURCES:%.c=$(OUT)/release/%.o)

define variant
$(OUT)/$(1)/%.o: %.c $(HEADERS)
	@mkdir -p $$(@D)
	@$(2) $(FLAGS) $(3) -c $$< -o $$@
$(OUT)/$(1)/driver: $(SOURCES:%.c=$(OUT)/$(1)/%.o)
	@$(2) $(3) $$^ -o $$@
endef
$(eval $(call variant,sanitized,$(CC),$(SANITIZE)))
$(eval $(call variant,emulated,$(CC),-O1 -Wno-psabi '-DPA_EMULATE_AVX512="emulate_avx512.h"'))
$(eval $(call variant,neon,$(ARM_CC),-O2 -static -fsanitize=undefined -fsanitize-undefined-trap-on-error))
$(eval $(call variant,release,$(CC),-O3))
