# tlbo-mpi with Open MPI and SSH. The context is the checkout's root; docs/docker.md has the details.
ARG GO_IMAGE=golang:1.26-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${BASE_IMAGE} AS system
# Installing the SSH server makes host keys, which every copy of the image would share.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      openmpi-bin openssh-client openssh-server \
 && apt-get clean \
 && rm -rf /etc/ssh/ssh_host_* /var/lib/apt/lists/* /tmp/*

FROM ${GO_IMAGE} AS build
COPY . /src/
ARG COMMIT
RUN CGO_ENABLED=0 GOCACHE=/tmp/go/cache GOMODCACHE=/tmp/go/modules go build -C /src -trimpath -o /out/ \
      -gcflags=all=-dwarf=false -ldflags="-w -X=github.com/tlbo-mpi/tlbo-mpi/internal/cli.commit=${COMMIT}" \
      ./cmd/tlbo-mpi ./cmd/dispatcher ./cmd/worker \
 && install /src/docker/cluster.sh /out/cluster \
 && rm -rf /tmp/go

# Copying the files leaves the base's layers and variables behind, and with them a stand-in's apt settings.
FROM scratch
COPY --from=system / /
ARG USER_IDS=1000:1000
RUN groupadd --non-unique --gid "${USER_IDS#*:}" tlbo \
 && useradd --non-unique --uid "${USER_IDS%:*}" --gid tlbo --no-log-init --create-home --shell /bin/bash tlbo \
 && install -d -o tlbo -g tlbo /public-keys /results
USER tlbo
ENTRYPOINT ["tlbo-mpi"]
COPY --from=build /out/ /usr/local/bin/
