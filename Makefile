# Each target installs the Debian packages that it lacks, with sudo where needed.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
TAGS := vm,install,tools,browser,bench
SCRIPTS := .ci/run $(wildcard debian/*.sh debian/*.post* debian/*.prerm docs/examples/*.sh man/*.sh tests/*.sh tests/*/*.sh)

# With one set of flags for tests and packages, each architecture is compiled once.
# The packages have no debugging data, and the compiler is quicker without it.
export CGO_ENABLED := 0
ifeq ($(MAKELEVEL),0)
export GOFLAGS := $(shell GOTOOLCHAIN=local go env GOFLAGS 2>/dev/null) -trimpath -gcflags=all=-dwarf=false
endif
INSTALL_TEST := go test -tags install -count=1 -timeout 30m ./tests/install
# These use no socket, and would take most of the race detector's time.
SLOW_UNDER_RACE := WhatIsPlayed|KnownModule|GzipBomb|AScrollIsRight

.PHONY: test lint test-quick test-tools test-long test-vm test-drm test-faults faults-host faults-vm test-install install-inputs install deb bench
.PHONY: guests-0 guests-1 guests-2 host-0 host-1 host-2 long-guests-1 long-guests-2 long-host-1 long-host-2

# One core runs the guests, one after another, and the other does the rest.
# Go's own tools are quicker if they collect less garbage.
test:
	GOGC=400 $(MAKE) -j2 --output-sync=line --no-print-directory guests-2 host-2
	@echo "every check has passed, in $$(($$(date +%s) - $(shell date +%s))) s"

guests-0:
	tests/vm/setup.sh
guests-1: guests-0
	$(MAKE) -j1 test-vm faults-vm
guests-2: guests-1 host-1
	$(INSTALL_TEST)
	$(MAKE) test-drm
host-0:
	nice $(MAKE) -j1 test-quick install-inputs
host-1: host-0 guests-0
	nice tests/vm/setup.sh drm 6.12
host-2: host-1
	nice $(MAKE) -j1 test-tools faults-host lint

lint:
	tests/need.sh shellcheck
	@unformatted=$$(gofmt -l .) && [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted" >&2; exit 1; }
	go mod tidy -diff
	shellcheck $(SCRIPTS)
	GOARCH=amd64 go vet -tags $(TAGS) ./...
	GOARCH=arm64 go vet -tags $(TAGS) ./...
	GOARCH=arm GOARM=6 go vet -tags $(TAGS) ./...
	go run ./tests/api
	go tool -modfile=tools/go.mod golangci-lint run

test-quick:
	go test ./...

test-tools:
	tests/need.sh sigrok-cli chromium tesseract-ocr qemu-user gcc libc6-dev
	go test -tags tools -count=1 -run Assembly ./gpio
	go test -tags tools -count=1 -v -run OCR ./tests/screens
	go test -tags tools -count=1 -run Sigrok ./cmd/raiofb
	go test -tags tools -count=1 -run Library ./tests/docs
	go test -tags browser -count=1 ./tests/browser

# The host's steps fill the time that the guests leave.
test-long:
	GOGC=400 $(MAKE) -j2 --no-print-directory long-guests-2 long-host-2
	@echo "every long check has passed, in $$(($$(date +%s) - $(shell date +%s))) s"

long-guests-1:
	tests/vm/setup.sh newest
	go test -tags vm -count=1 -timeout 30m -v -run TestNewest ./tests/vm
	tests/vm/setup.sh drm 6.1 newest
	go test -tags vm -count=1 -timeout 30m -v -run 'TestDRM$$/^(6.1|newest)$$' ./tests/vm
long-host-1:
	tests/install/setup.sh trixie amd64
	tests/install/setup.sh trixie arm64
long-guests-2: long-guests-1 long-host-1
	go test -tags install -count=1 -timeout 90m -v -run TestDebian13 ./tests/install -long
long-host-2: long-host-1
	nice go test -tags install -count=1 -timeout 60m -v -run TestFromNothing ./tests/install -long
	tests/need.sh tesseract-ocr xvfb xauth python3-pil python3-pyqt5 python3-gi python3-gi-cairo gir1.2-gtk-3.0 \
		adwaita-icon-theme librsvg2-common fonts-dejavu-core fonts-liberation fonts-cantarell
	nice go test -tags tools -count=1 -v -run OCR ./tests/screens -seeds 3

test-vm:
	tests/vm/setup.sh
	go test -tags vm -count=1 -timeout 30m -run TestLinux ./tests/vm
	tests/raspi/setup.sh
	go test -tags vm -count=1 -timeout 30m ./tests/raspi

test-drm:
	tests/vm/setup.sh drm 6.12
	go test -tags vm -count=1 -timeout 30m -run 'TestDRM$$/6.12' ./tests/vm

test-faults: faults-host faults-vm

faults-host:
	tests/need.sh gcc libc6-dev
	go test -count=1 ./tests/faults -faults 1000 -frames 20000
	go test -count=1 ./internal/daemon -run AnySequence -sequences 200
	CGO_ENABLED=1 go test -count=1 -race -run Soak ./tests/faults -frames 2000
	CGO_ENABLED=1 go test -count=1 -race ./internal/control ./internal/viewer
	CGO_ENABLED=1 go test -count=1 -race -skip '$(SLOW_UNDER_RACE)' ./cmd/raiofb

faults-vm:
	tests/vm/setup.sh
	go test -tags vm -count=1 -timeout 30m -run TestFaults ./tests/vm

test-install: install-inputs
	$(INSTALL_TEST)

install-inputs: deb
	tests/install/setup.sh

install:
	debian/install.sh

deb:
	debian/build.sh

bench:
	tests/need.sh qemu-user gcc libc6-dev
	tests/vm/setup.sh kernels
	go run ./tests/bench
	go test -count=1 -v -run TestTheService ./tests/workloads -all | grep -E 'service:|FAIL'
	go test -count=1 -v -run InputDuringAnUpdate ./internal/daemon | grep -E 'takes|FAIL'
	go test -tags vm -count=1 -v -run 'Linux/6.12/(scroll|delay)' ./tests/vm | grep -E 'scroll:|delay:|FAIL'
	go test -tags vm -count=1 -v -run Linux/6.12/idle ./tests/vm | grep -E 'RUN.*idle/|idle:|FAIL'
	tests/vm/setup.sh drm 6.12
	go test -tags vm -count=1 -v -run TestDRMFigures ./tests/vm | grep -E 'drm:|FAIL'
	tests/raspi/setup-zero.sh
	go test -tags vm,bench -count=1 -v -run Zero ./tests/raspi | grep -E 'idle|FAIL'
