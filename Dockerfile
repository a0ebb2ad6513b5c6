# The image that examples/cluster/job.yaml names: docker build --tag rwne:latest .
FROM debian:12-slim AS build
WORKDIR /source
COPY . .
RUN RWNE_PACKAGES=apt ./run --version \
 && build/rwne --version 2>&1 | grep --quiet 'Parquet: yes' \
 && apt-get install -qq --no-install-recommends dpkg-dev file \
 && cd build && cpack -G DEB

FROM debian:12-slim
COPY --from=build /source/build/rwne_*.deb /tmp/
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends /tmp/rwne_*.deb \
 && rm -rf /tmp/rwne_*.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 1000 --create-home rwne \
 && install --directory --owner rwne --group rwne /data
# By number, so that Kubernetes can tell that it is not root.
USER 1000
WORKDIR /data
ENTRYPOINT ["rwne"]
