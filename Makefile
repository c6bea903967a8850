GO ?= go
PREFIX ?= $(HOME)/.local
MPIRUN ?= mpirun
RANKS ?= 16
DIST ?= dist
PROGRAMS := tlbo-mpi dispatcher worker
COMMIT := $(shell git rev-parse --short=12 HEAD 2>/dev/null)
# With cgo, a program would need a glibc as new as that of the machine that built it.
export GO_BUILD := env CGO_ENABLED=0 $(GO) build -trimpath -ldflags=-X=github.com/tlbo-mpi/tlbo-mpi/internal/cli.commit=$(COMMIT)

.PHONY: build run test test-slow test-slurm test-debian13 test-docker docker-run lint generate bench bench-quality install dist clean

build:
	$(GO_BUILD) -o . $(addprefix ./cmd/,$(PROGRAMS))

run: build
	scripts/run.sh $(MPIRUN) $(RANKS)

test:
	scripts/test.sh

test-slow:
	scripts/test.sh slow

test-slurm: build
	scripts/slurm/test/run.sh

test-debian13: build
	scripts/debian13.sh scripts/test.sh mpi
	scripts/debian13.sh scripts/slurm/test/run.sh

test-docker:
	docker/test.sh

docker-run:
	docker/run.sh

lint:
	scripts/lint.sh
	scripts/api.sh

generate:
	$(GO) generate ./...

bench: build
	python3 bench/speed.py ./tlbo-mpi

bench-quality: build
	bench/quality/run.sh ./tlbo-mpi

install: build
	scripts/install.sh . '$(DESTDIR)$(PREFIX)'

dist: build
	scripts/dist.sh '$(DIST)'

clean:
	rm -rf $(PROGRAMS) dist .tools
