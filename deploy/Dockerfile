# From the repository's root: docker build -f deploy/Dockerfile -t respell .
FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY . .
RUN cargo install --locked --path . --root /out

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 10001 -g 10001 /var/lib/respell /var/lib/respell/snapshots
COPY --from=build /out/bin/respell /usr/local/bin/respell
USER 10001:10001
# Off loopback the server needs tokens, so it will not start until RESPELL_TOKENS is given.
ENV RESPELL_STORE=/var/lib/respell/store RESPELL_LISTEN=0.0.0.0:50051 RESPELL_LOG_JSON=true
VOLUME /var/lib/respell
EXPOSE 50051
HEALTHCHECK CMD ["curl", "-fsS", "http://127.0.0.1:50051/readyz"]
ENTRYPOINT ["respell"]
CMD ["serve"]
