# From the top of the checkout: docker build -f docker/Dockerfile -t localhost/vied .
# The base needs glibc, libstdc++ and python3, 3.11 or later, with venv.
ARG BASE=docker.io/library/python:3.12-slim

FROM ${BASE} AS base
# Kernels for the build host's own CPU would be compiled again on any other.
ENV NUMBA_CPU_NAME=generic VIED_CACHE_DIR=/var/cache/vied XDG_STATE_HOME=/var/lib/vied

FROM base AS build
# With 1, pip takes only the wheels in build/wheels, and the build needs no network.
ARG PIP_NO_INDEX=0
COPY . /src
RUN python3 -m venv --copies /opt/vied \
 && /opt/vied/bin/pip install --quiet --no-cache-dir --no-compile --find-links /src/build/wheels /src
# A compiled kernel is tied to its source's time, of which a layer keeps only the whole seconds.
RUN find /opt/vied/lib/*/site-packages/vied -name '*.py' -exec touch -d 2020-01-01 {} + \
 && /opt/vied/bin/python -m compileall -q /opt/vied/lib/*/site-packages/vied
# Running each program once compiles its kernels and what it imports. One shot's verdict (exit 1) is no concern.
ENV PATH=/opt/vied/bin:$PATH
RUN python -m vied.ied.warm & relay=$! \
 && vied publish turn-fault --interface virtual:build --duration 0.1 \
 && vied simulate turn-fault -o /tmp/fault.pcap && vied inspect /tmp/fault.pcap \
 && wait $relay \
 && { vied latency --shots 1 || [ $? = 1 ]; }

FROM base
COPY --from=build /opt/vied /opt/vied
COPY --from=build --chown=10001:10001 /var/cache/vied /var/cache/vied
COPY docker/launch.sh /usr/local/bin/vied
# A user other than root gets a capability only from a file. The attribute is what `setcap cap_net_raw+ep` writes.
RUN cp /opt/vied/bin/python /opt/vied/bin/python-raw \
 && python3 -c 'import os, struct; os.setxattr("/opt/vied/bin/python-raw", "security.capability", struct.pack("<5I", 0x2000001, 1 << 13, 0, 0, 0))' \
 && echo 'vied:x:10001:10001::/var/lib/vied:/usr/sbin/nologin' >> /etc/passwd \
 && echo 'vied:x:10001:' >> /etc/group \
 && install -d -o vied -g vied /var/lib/vied /var/cache/vied

USER 10001
WORKDIR /var/lib/vied
EXPOSE 10102 8850
# The web server answers this, so give `vied run` --web, or enable [web].
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s \
  CMD ["python3", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8850/healthz')"]
ENTRYPOINT ["vied"]
CMD ["--help"]
