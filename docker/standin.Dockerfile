# Stand-ins for the two base images, on a host that cannot pull them. standins.sh makes the inputs.
ARG DEBIAN
ARG TOOLCHAIN

FROM ${DEBIAN} AS base
# The host's settings go in /tmp, which the main Dockerfile empties once it has its packages.
COPY . /tmp/host/
ENV APT_CONFIG=/tmp/host/apt.conf

FROM ${TOOLCHAIN} AS toolchain

FROM base AS go
COPY --from=toolchain / /usr/local/go/
ENV PATH=/usr/local/go/bin:/usr/bin:/bin GOENV=/tmp/host/go.env SSL_CERT_FILE=/tmp/host/certificates.pem
