FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY . .
RUN scripts/build --release

# The same Debian release as above, since the binary needs that C library.
FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin keywright \
    && install --directory --owner keywright --group keywright --mode 700 /data
COPY --from=build /src/target/shipped/release/keywright /usr/local/bin/keywright

# A number, so that Kubernetes can tell that the user is not root.
USER 10001
ENV KEYWRIGHT_DATA=/data \
    KEYWRIGHT_LISTEN=0.0.0.0:8080 \
    KEYWRIGHT_GUARD_LISTEN=0.0.0.0:8000
VOLUME /data
EXPOSE 8080 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=30s \
    CMD curl --fail --silent --show-error --noproxy '*' "http://127.0.0.1:${KEYWRIGHT_LISTEN##*:}/readyz"
ENTRYPOINT ["keywright"]
CMD ["serve"]
