# Build from the repository's root: docker build --file deploy/Dockerfile --tag ringgroom:0.1.0 .

FROM python:3.11-slim-bookworm AS base
# A cached kernel is for one processor. By default that is the builder's, and a node with any
# other would compile again.
ENV NUMBA_CPU_NAME=generic \
    PATH=/opt/ringgroom/bin:$PATH


FROM base AS build
WORKDIR /source
COPY . .
RUN pip wheel --no-cache-dir --no-deps --wheel-dir /wheels . \
    && python -m venv --without-pip /opt/ringgroom \
    && pip --python /opt/ringgroom/bin/python install --no-cache-dir \
        --constraint constraints.txt "$(echo /wheels/*.whl)[otel]"
RUN NUMBA_CACHE_DIR=/opt/ringgroom/kernels \
        /opt/ringgroom/bin/python -c 'import ringgroom_solver; ringgroom_solver.warm_up()' \
    && install -m 755 deploy/entrypoint.sh /opt/ringgroom/bin/entrypoint


FROM base
# Debian drops old versions of a package, so a pin would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends tini \
    && rm -rf /var/lib/apt/lists/*
# The standard library comes without bytecode, and a read-only process could not keep any.
RUN python -m compileall -q -x '/(tests?|site-packages)/' /usr/local/lib/python3.11
COPY --from=build /opt/ringgroom /opt/ringgroom

ENV NUMBA_CACHE_DIR=/tmp/kernels \
    RINGGROOM_LISTEN=0.0.0.0:50051 \
    RINGGROOM_HEALTH_LISTEN=0.0.0.0:50052 \
    RINGGROOM_METRICS_LISTEN=0.0.0.0:9464
EXPOSE 50051 50052 9464
USER 65532:65532
# tini reaps the workbook readers that cancelled imports leave behind.
ENTRYPOINT ["tini", "--", "entrypoint"]
CMD ["serve"]
