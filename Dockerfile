ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
SHELL ["/bin/bash", "-c"]
COPY deploy/packages.sh /source/deploy/
RUN source /source/deploy/packages.sh && install_missing "${BUILD_PACKAGES[@]}"
COPY . /source
RUN source /source/deploy/packages.sh && build_in /build -DCMAKE_INSTALL_LIBDIR=lib \
    && mkdir -p /build/highs && find /build/robustd /build/highs -type f -executable -exec strip {} +

FROM ${BASE}
SHELL ["/bin/bash", "-c"]
COPY deploy/packages.sh /tmp/
RUN source /tmp/packages.sh && install_missing "${RUNTIME_PACKAGES[@]}" \
    && apt-get clean && rm -rf /var/lib/apt/lists/* /tmp/packages.sh \
    && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin robustd \
    && install --directory --owner robustd --group robustd --mode 700 /data
COPY --from=build /build/robustd /usr/local/bin/robustd
COPY --from=build /build/highs /usr/local/lib/robustd
USER 10001:10001
# It refuses to start on this address until it has ROBUSTD_KEYS, or ROBUSTD_ALLOW_ANONYMOUS=true.
ENV ROBUSTD_LISTEN=0.0.0.0:8080 ROBUSTD_DATA=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s CMD ["robustd", "health"]
ENTRYPOINT ["robustd"]
CMD ["serve"]
