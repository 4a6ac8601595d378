# make demo and make test start from a Debian machine that has only Go.

GOLANGCI_VERSION := 2.15.0

# What hoist needs to link and run programs for all six targets.
PACKAGES := qemu-user gcc libc6-dev \
	gcc-arm-none-eabi libnewlib-arm-none-eabi \
	gcc-mips-linux-gnu libc6-dev-mips-cross \
	gcc-mipsel-linux-gnu libc6-dev-mipsel-cross \
	gcc-i686-linux-gnu libc6-dev-i386-cross
DEMO_PACKAGES := qemu-user gcc libc6-dev gcc-arm-none-eabi libnewlib-arm-none-eabi
TEST_PACKAGES := $(PACKAGES) gdb-multiarch csmith libcsmith-dev chromium \
	qemu-system-arm cmake autoconf ccache distcc groff-base

# Installs those of the Debian packages in $(1) that are missing. Other systems are left to hoist doctor.
define install
@command -v dpkg-query >/dev/null || exit 0; \
missing=; \
for p in $(1); do \
	dpkg-query -W -f '$${db:Status-Status}\n' $$p 2>/dev/null | grep -qx installed || missing="$$missing $$p"; \
done; \
[ -n "$$missing" ] || exit 0; \
echo "Installing$$missing"; \
sudo=; [ "$$(id -u)" = 0 ] || sudo=sudo; \
$$sudo apt-get update -qq && \
$$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $$missing
endef

.PHONY: build install dist tools demo test fuzz picture bench baseline lint clean

build:
	go build -o bin/hoist ./cmd/hoist

PREFIX ?= /usr/local
NAMES := arm-none-eabi mips-linux-gnu mipsel-linux-gnu i686-linux-gnu

install: build
	mkdir -p $(DESTDIR)$(PREFIX)/bin $(DESTDIR)$(PREFIX)/share/man/man1
	install bin/hoist $(DESTDIR)$(PREFIX)/bin
	for name in $(NAMES); do ln -sf hoist $(DESTDIR)$(PREFIX)/bin/$$name-hoist; done
	install -m 644 docs/hoist.1 $(DESTDIR)$(PREFIX)/share/man/man1

VERSION ?= $(shell git describe --tags --always --dirty)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

dist:
	rm -rf build/dist
	set -e; for platform in $(PLATFORMS); do \
		name=hoist-$(VERSION)-$$platform; \
		CGO_ENABLED=0 GOOS=$${platform%-*} GOARCH=$${platform#*-} \
			go build -trimpath -ldflags='-s -X main.release=$(VERSION)' -o build/dist/$$name/bin/ ./cmd/hoist; \
		cp -R README.md docs cmd/hoist/share/hoist.cmake $(wildcard LICENSE*) build/dist/$$name; \
		tar -C build/dist -czf build/dist/$$name.tar.gz $$name; \
		rm -r build/dist/$$name; \
	done
	cd build/dist && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) *.tar.gz >SHA256SUMS

tools:
	$(call install,$(PACKAGES))

demo: build
	$(call install,$(DEMO_PACKAGES))
	bin/hoist run --target=arm7 -O2 docs/examples/blur.c
	bin/hoist compare --target=arm7 docs/examples/blur.c

# Go's cache of results cannot see that the tests in tests/ depend on the compiler.
test:
	$(call install,$(TEST_PACKAGES))
	go test -count=1 -timeout=30m ./...

# docs/testing.md describes the variables.
fuzz: build
	$(call install,$(TEST_PACKAGES) cvise)
	go build -o bin/fuzz ./tests/fuzz
	bin/fuzz $(GENERATOR:%=--generator=%) $(SEEDS:%=--seeds=%) $(TARGETS:%=--targets=%) $(LEVELS:%=--levels=%) $(FUZZFLAGS)

# The picture in the README. Chromium cannot use its sandbox as root.
picture: build
	$(call install,$(DEMO_PACKAGES) chromium fonts-inter fonts-dejavu-core)
	mkdir -p build
	bin/hoist compare --target=arm7 --peer=gcc --html=build/report.html docs/examples/blur.c
	chromium --headless $$([ "$$(id -u)" != 0 ] || echo --no-sandbox) --disable-background-networking --disable-component-update \
		--user-data-dir=build/chromium --hide-scrollbars --window-size=1280,900 --screenshot=docs/report.png build/report.html

# docs/performance.md describes the variables.
PROGRAMS := tests/workloads $(filter-out %/twins,$(wildcard tests/kernels/*))
bench: build
	$(call install,$(PACKAGES) $(if $(wildcard /usr/bin/clang /usr/bin/clang-[0-9]*),,clang))
	go run ./tests/bench $(TARGETS:%=--targets=%) --cflags='$(CFLAGS)' $(PROGRAMS)

baseline:
	go test -count=1 ./tests -run TestBaseline -update-baseline

GOLANGCI_HOME = $(firstword $(subst :, ,$(shell go env GOPATH)))/bin
GOLANGCI_PATHS = golangci-lint $(GOLANGCI_HOME)/golangci-lint bin/golangci-lint
GOLANGCI = $(firstword $(foreach p,$(GOLANGCI_PATHS),$(shell $(p) version --short 2>/dev/null | grep -qx 'v\?$(GOLANGCI_VERSION)' && echo $(p))))

lint:
	@unformatted=$$(gofmt -l .) && [ -z "$$unformatted" ] || { echo "gofmt must be run on: $$unformatted"; exit 1; }
	go vet ./...
	$(if $(GOLANGCI),,GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_VERSION))
	$(or $(GOLANGCI),bin/golangci-lint) run ./...

clean:
	rm -rf bin build
