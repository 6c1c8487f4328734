PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_TARGET_DIR ?= target

KILNCC_BINARY := $(CARGO_TARGET_DIR)/release/kilncc
SHARE := $(DESTDIR)$(PREFIX)/share
SHARED_FILES := "$(SHARE)/man/man1/kilncc.1" "$(SHARE)/bash-completion/completions/kilncc" \
    "$(SHARE)/zsh/site-functions/_kilncc" "$(SHARE)/fish/vendor_completions.d/kilncc.fish"

.PHONY: build demo test cross ecosystem differential generated cut-check packages planted fuzz scaling bench options \
    install uninstall deb test-packages test-readme test-install test-deb test-docker

# Cargo decides what is out of date. The + lets it share make's jobserver.
build:
	scripts/install-packages.sh build
	+$(CARGO) build --release --locked

demo: build
	$(KILNCC_BINARY) -O2 -Wall examples/mandelbrot.c -o $(CARGO_TARGET_DIR)/mandelbrot
	$(CARGO_TARGET_DIR)/mandelbrot

test-packages:
	scripts/install-packages.sh build test

test: test-packages
	$(CARGO) test --release --locked
	python3 -B -m unittest discover -s tests/packages

# Every target, on the emulator or runtime that stands in for its machine.
cross: test-packages
	scripts/install-packages.sh cross
	$(CARGO) test --release --locked --test cross -- --include-ignored

# Real projects under their own build systems, the slow ones too.
ecosystem: test-packages
	scripts/install-packages.sh ecosystem
	$(CARGO) test --release --locked --test ecosystem -- --include-ignored

differential: test-packages
	CSMITH_COUNT=$${CSMITH_COUNT:-2000} $(CARGO) test --release --locked --test differential

# GENERATED_COUNT programs, with seeds from GENERATED_SEED on. KILNCC names another compiler to test.
generated: test-packages
	GENERATED_COUNT=$${GENERATED_COUNT:-5000} $(CARGO) test --release --locked --test generated -- --nocapture

# Nine real programs, cut into code units and whole. CUT_CHECK chooses among them, as in "git --config=-O2".
cut-check: build
	scripts/install-packages.sh test sources
	$(CARGO) run --release --locked --example cut-check -- packages $(CUT_CHECK)

# Debian's source packages, with kilncc in gcc's place. PACKAGES chooses among them, as in "dash git --cut-check".
packages: build
	scripts/install-packages.sh root packages
	$(CARGO) build --release --locked --example cut-check
	python3 -B tests/packages/run.py $(PACKAGES)

# Bugs planted in real programs, for -Wflow to find. PEERS=true adds gcc's and clang's analyzers.
planted: test-packages
	$(CARGO) test --release --locked --test planted -- --ignored --nocapture

# FUZZ_SECONDS sets the time for each fuzz target.
fuzz:
	scripts/install-packages.sh build
	scripts/fuzz.sh

# Time and memory on large inputs, at one and ten times the size.
scaling:
	scripts/install-packages.sh build
	$(CARGO) bench --locked --bench scaling

bench: test-packages
	$(CARGO) bench --locked --bench peers -- --chart $(CARGO_TARGET_DIR)/performance.svg

# Rewrites the reference page from the option table.
options: build
	$(KILNCC_BINARY) --help-markdown > docs/options.md

# Builds only if there is no binary yet, so that `sudo make install` after `make` needs no Cargo.
$(KILNCC_BINARY):
	$(MAKE) build

install: $(KILNCC_BINARY)
	install -Dm755 $(KILNCC_BINARY) "$(DESTDIR)$(PREFIX)/bin/kilncc"
	install -d "$(SHARE)/man/man1" "$(SHARE)/bash-completion/completions" \
	    "$(SHARE)/zsh/site-functions" "$(SHARE)/fish/vendor_completions.d"
	$(KILNCC_BINARY) --man-page > "$(SHARE)/man/man1/kilncc.1"
	$(KILNCC_BINARY) --completions=bash > "$(SHARE)/bash-completion/completions/kilncc"
	$(KILNCC_BINARY) --completions=zsh > "$(SHARE)/zsh/site-functions/_kilncc"
	$(KILNCC_BINARY) --completions=fish > "$(SHARE)/fish/vendor_completions.d/kilncc.fish"
	chmod 644 $(SHARED_FILES)

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/kilncc" $(SHARED_FILES)

deb: build
	scripts/install-packages.sh deb
	scripts/make-deb.sh $(KILNCC_BINARY) $(CARGO_TARGET_DIR)

# The targets below work in new Debian roots, so they must be run by root. Each script says what it tries.
test-deb: build
	scripts/install-packages.sh deb root
	package=$$(scripts/make-deb.sh $(KILNCC_BINARY) $(CARGO_TARGET_DIR)) && scripts/test-deb.sh "$$package"

test-readme test-install test-docker:
	scripts/install-packages.sh root
	scripts/$@.sh
