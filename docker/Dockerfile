# Two images: `native` compiles for x86-64 Linux, and `cross` adds the other targets' C libraries.
#
#     docker build --file docker/Dockerfile --target native --tag kilncc .
#     docker run --rm --volume "$PWD:/src" kilncc kilncc -O2 examples/hello.c -o hello
#
# `make test-docker` carries out this file without Docker. scripts/dockerfile-to-roots.sh says which forms it can read.

FROM rust:1.95-slim-bookworm AS build
WORKDIR /kilncc
# The packages have a layer of their own, which outlasts changes to the source.
COPY scripts/install-packages.sh scripts/
RUN scripts/install-packages.sh build
COPY . .
RUN make install PREFIX=/opt/kilncc

FROM debian:bookworm-slim AS native
COPY scripts/install-packages.sh /usr/local/share/kilncc/
RUN /usr/local/share/kilncc/install-packages.sh run \
    && apt-get clean && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/kilncc/bin/kilncc /usr/local/bin/
ENV CC=kilncc
WORKDIR /src
CMD ["kilncc", "--help"]

FROM native AS cross
RUN /usr/local/share/kilncc/install-packages.sh run-cross \
    && apt-get clean && rm -rf /var/lib/apt/lists/*
