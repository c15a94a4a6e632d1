# Each target installs the Debian 12 packages that it lacks, with sudo where needed.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
TAGS := vm,install,tools,browser
SCRIPTS := .ci/run $(wildcard debian/*.sh debian/*.post* debian/*.prerm docs/examples/*.sh man/*.sh tests/*.sh tests/*/*.sh)

# With one set of flags for tests and packages, each architecture is compiled once.
# The packages have no debugging data, and the compiler is quicker without it.
export CGO_ENABLED := 0
ifeq ($(MAKELEVEL),0)
export GOFLAGS := $(shell go env GOFLAGS) -trimpath -gcflags=all=-dwarf=false
endif
INSTALL_TEST := go test -tags install -count=1 -timeout 30m ./tests/install

.PHONY: test lint test-quick test-tools test-long test-vm test-faults faults-host faults-vm test-install install-inputs deb bench
.PHONY: guests-1 guests-2 host-1 host-2

# One core runs the guests, one after another, and the other does the rest.
# Go's own tools are quicker if they collect less garbage.
test:
	GOGC=400 $(MAKE) -j2 --output-sync=line --no-print-directory guests-2 host-2
	@echo "every check has passed, in $$(($$(date +%s) - $(shell date +%s))) s"

guests-1:
	$(MAKE) -j1 test-vm faults-vm
guests-2: guests-1 host-1
	$(INSTALL_TEST)
host-1:
	nice $(MAKE) -j1 test-quick install-inputs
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
	go tool -modfile=tools/go.mod golangci-lint run

test-quick:
	go test ./...

test-tools:
	tests/need.sh sigrok-cli chromium tesseract-ocr
	go test -tags tools -count=1 -v -run OCR ./tests/screens
	go test -tags tools -count=1 -run Sigrok ./cmd/raiofb
	go test -tags browser -count=1 ./tests/browser

test-long:
	tests/need.sh tesseract-ocr xvfb xauth python3-pil python3-pyqt5 python3-gi python3-gi-cairo gir1.2-gtk-3.0 \
		adwaita-icon-theme librsvg2-common fonts-dejavu-core fonts-liberation fonts-cantarell
	go test -tags tools -count=1 -v -run OCR ./tests/screens -seeds 3

test-vm:
	tests/vm/setup.sh
	go test -tags vm -count=1 -timeout 30m -run TestLinux ./tests/vm
	tests/raspi/setup.sh
	go test -tags vm -count=1 -timeout 30m ./tests/raspi

test-faults: faults-host faults-vm

faults-host:
	tests/need.sh gcc libc6-dev
	go test -count=1 ./tests/faults -faults 1000 -frames 20000
	CGO_ENABLED=1 go test -count=1 -race -run Soak ./tests/faults -frames 2000

faults-vm:
	tests/vm/setup.sh
	go test -tags vm -count=1 -timeout 30m -run TestFaults ./tests/vm

test-install: install-inputs
	$(INSTALL_TEST)

install-inputs: deb
	tests/install/setup.sh

deb:
	debian/build.sh

bench:
	tests/need.sh qemu-user gcc libc6-dev
	tests/vm/setup.sh kernels
	go run ./tests/bench
	go test -count=1 -v -run InputDuringAnUpdate ./internal/daemon | grep -E 'takes|FAIL'
	go test -tags vm -count=1 -v -run Linux/6.12/idle ./tests/vm | grep -E 'RUN.*idle/|idle:|FAIL'
