# The C drivers, built four ways. Run from the repository's root: make -f tests/c/Makefile
ROUNDS ?= 1000
SEED ?= 1
LONGEST ?=
EXPLORE_ROUNDS ?= 1500
FILTER_ROUNDS ?= 20000
OUT := build/c
DRIVERS := driver explore_driver composition_driver identity_filter_driver spaced_driver \
	close_pairs_driver
SOURCES := $(wildcard csrc/*/*.c)
HEADERS := $(wildcard csrc/*.h csrc/*/*.h tests/c/*.h)
FLAGS := -std=c11 -Wall -Wextra -Werror -Icsrc -Itests/c -DPA_CUSTOM_ALLOCATOR
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
ARM_CC ?= aarch64-linux-gnu-gcc

.PHONY: all sanitized emulated neon release
all: sanitized $(if $(shell grep -ls avx512bw /proc/cpuinfo),,emulated) neon release

# The back ends of this processor.
sanitized: $(DRIVERS:%=$(OUT)/sanitized/%)
	$< $(ROUNDS) $(SEED) $(LONGEST)
	$(OUT)/sanitized/explore_driver $(EXPLORE_ROUNDS) $(SEED)
	$(OUT)/sanitized/composition_driver $(ROUNDS) $(SEED)
	$(OUT)/sanitized/identity_filter_driver $(FILTER_ROUNDS) $(SEED)
	$(OUT)/sanitized/spaced_driver $(ROUNDS) $(SEED)
	$(OUT)/sanitized/close_pairs_driver $(ROUNDS) $(SEED)

# AVX-512 through SIMDe, for a processor that lacks it.
emulated: $(OUT)/emulated/driver
	$< $(ROUNDS) $(SEED)

# AddressSanitizer cannot start under qemu's user mode, so undefined behaviour alone traps here.
neon: $(OUT)/neon/driver $(OUT)/neon/spaced_driver
	qemu-aarch64 $< $(ROUNDS) $(SEED)
	qemu-aarch64 $(OUT)/neon/spaced_driver 200 $(SEED)

# Some warnings, and the vector loops of the local hits, appear only at this optimisation level.
release: $(OUT)/release/explore_driver $(OUT)/release/tests/c/driver.o
	$< $(EXPLORE_ROUNDS) $(SEED)

define variant
$(OUT)/$(1)/%.o: %.c $(HEADERS)
	@mkdir -p $$(@D)
	@$(2) $(FLAGS) $(3) -c $$< -o $$@
$(DRIVERS:%=$(OUT)/$(1)/%): $(OUT)/$(1)/%: $(OUT)/$(1)/tests/c/%.o \
		$(SOURCES:%.c=$(OUT)/$(1)/%.o)
	@$(2) $(3) $$^ -lm -o $$@
endef
$(eval $(call variant,sanitized,$(CC),$(SANITIZE)))
$(eval $(call variant,emulated,$(CC),-O1 -Wno-psabi '-DPA_EMULATE_AVX512="emulate_avx512.h"'))
$(eval $(call variant,neon,$(ARM_CC),-O2 -static -fsanitize=undefined -fsanitize-undefined-trap-on-error))
$(eval $(call variant,release,$(CC),-O3))
