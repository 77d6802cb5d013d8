GO ?= go
GOLANGCI_LINT_VERSION := v2.15.0
# Older ones cannot read the stored descriptions.
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
LDFLAGS := -s -w -X github.com/lutstudio/lutstudio/internal/version.release=$(VERSION)
BUILD := $(GO) build -ldflags '$(LDFLAGS)'

# Tests need neither a display, nor its headers, nor the FTDI library, which probes USB as it loads.
HEADLESS := -tags ci,no_d2xx
# The race detector needs a C compiler; the tests do not.
RACE := $(if $(filter 1,$(shell $(GO) env CGO_ENABLED)),-race)
LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)
# Last, since it also has a python3.
BRIDGE_TOOLS := PATH="$$PATH:$(CURDIR)/bin/bridge-tools/bin"

.PHONY: build demo test test-all test-sweep test-bridge lint lint-python test-api record-api fuzz bench studio bin/lutstudio screenshot test-window dist test-install test-wine clean

build: ## the two command-line programs, in bin/
	$(BUILD) -o bin/ ./cmd/lutctl ./cmd/otpflash

demo: build ## burn and verify an example on the simulator
	bin/otpflash program examples/waveforms/gdew042z15.toml --device sim --yes

test: ## all but the long runs
	@[ -n "$$LUT_CORPUS" ] || echo "LUT_CORPUS is not set: the tests on real waveforms are skipped."
	$(GO) test $(HEADLESS) -short ./...

test-all: test-sweep ## with the race detector, PostgreSQL and the runs in real time
	@command -v initdb >/dev/null || ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || \
		echo "PostgreSQL is not installed: its tests are skipped."
	$(GO) test $(HEADLESS) $(RACE) -timeout 30m ./...

test-sweep: ## a failure at every bus operation of every kind of burn; make test takes a sample
	LUT_SWEEP=full $(GO) test $(HEADLESS) ./otp -run 'EveryBusOperation|EverySimulatedFault'

test-bridge: ## the real agents, on MicroPython and in simavr; docs/testing.md lists what it needs
	$(BRIDGE_TOOLS) $(GO) test $(HEADLESS),bridge -count 1 -timeout 30m ./firmware

lint-python: ## needs ruff
	$(BRIDGE_TOOLS) ruff check --no-cache firmware

lint: $(LINT)
	$(GO) vet $(HEADLESS) ./...
	$(LINT) run ./...

$(LINT):
	GOBIN='$(CURDIR)/bin' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@

test-api: $(APIDIFF) ## the public packages against those of every release
	scripts/api.sh $(APIDIFF)

record-api: $(APIDIFF) ## store the public packages as those of the release VERSION
	scripts/api.sh $(APIDIFF) --record '$(VERSION)'

$(APIDIFF):
	GOBIN='$(CURDIR)/bin' $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv bin/apidiff $@

FUZZTIME ?= 1m
fuzz: ## every fuzz target, for FUZZTIME each
	scripts/fuzz.sh $(FUZZTIME)

bench: ## every figure in docs/figures.md
	$(GO) test $(HEADLESS) -p 1 -run '^$$' -bench . -timeout 30m ./...

bin/lutstudio:
	scripts/install-window-libraries.sh
	$(BUILD) -o bin/ ./cmd/lutstudio

studio: bin/lutstudio ## build and open the editor
	bin/lutstudio $(FILE)

screenshot: build bin/lutstudio ## docs/screenshot.png; needs xvfb, xdotool and imagemagick
	scripts/screenshot.sh

test-window: build bin/lutstudio ## drive the real editor; needs xvfb and xdotool
	scripts/gui-smoke.sh

TARGETS ?= linux/amd64 linux/arm64 linux/armv7 darwin/amd64 darwin/arm64 windows/amd64
dist: bin/lutstudio ## the .deb and an archive for each of TARGETS, in dist/; needs Debian or Ubuntu
	scripts/apt-install.sh dpkg-dev zip unzip $(if $(filter windows/%,$(TARGETS)),gcc-mingw-w64-x86-64-win32)
	scripts/dist.sh '$(VERSION)' '$(LDFLAGS)' $(TARGETS)

test-install: dist ## run the main job from the .deb, an archive and go install
	scripts/test-install.sh

test-wine: dist ## run the main job and the editor from the Windows archive
	scripts/apt-install.sh wine wine64 xvfb xauth xdotool libgl1-mesa-dri
	scripts/test-wine.sh

clean:
	rm -rf bin dist
